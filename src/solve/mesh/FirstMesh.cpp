#include "solve/mesh/FirstMesh.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "discrete/Transfer.hpp"
#include "solve/estimate/Indicators.hpp"
#include "solve/mesh/Marker.hpp"
#include "solve/setup/FixedMesh.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {
namespace {

/// From this index on, halving an interval costs so many digits that the first mesh has only one.
constexpr int highIndex = 4;
/// The guess is followed to this fraction of each unknown's peak.
constexpr double guessError = 3e-3;
/// The equations are followed to this fraction of their size nearby, and more closely for each
/// differentiation.
constexpr double equationError = 1e-2;
constexpr double perDifferentiation = 0.03;
constexpr double leastEquationError = 1e-6;
/// A jump, a pole or noise would be followed for ever, so a split that gains nothing for so many levels is
/// undone.
constexpr int mostLevels = 26;
constexpr int mostIntervals = 200;

/// The residual at the values of x, and without slopes, as a function of the same shape.
Piecewise residualAlong(const Context& context, const Piecewise& x) {
  const ProblemData& problem = context.problem;
  const int m = problem.size();
  std::vector<int> all(m);
  for (int j = 0; j < m; ++j) all[j] = j;
  Piecewise f(std::make_shared<Space>(m, all, x.space().degree(), all), std::make_shared<Mesh>(x.mesh()),
              x.range());
  std::vector<double> values(m);
  const std::vector<double> slopes(m);
  const auto residual = [&](double t, double* out) {
    valuesAt(x, t, values.data());
    try {
      problem.model->residual({1, &t, values.data(), slopes.data()}, out);
    } catch (const std::domain_error&) {
      std::fill_n(out, m, NAN);
    }
  };
  context.team.together([&] { Projector(x.space().degree()).fit(residual, f); });
  return f;
}

/// Per interval, 2 if it is to be split and else 1.
std::vector<int> marks(const Context& context, const Mesh& mesh, int index, int degree, bool byEquations) {
  const Team& team = context.team;
  Piecewise x(context.space(degree), std::make_shared<Mesh>(mesh),
              shareOf(mesh.intervals(), team.rank(), team.size()));
  setGuess(context, x);
  const Piecewise& judged = byEquations ? residualAlong(context, x) : x;
  std::vector<double> floors =
      peaksOf(judged, team, std::vector<double>(context.problem.size(), std::numeric_limits<double>::min()));
  const double allowed =
      byEquations
          ? std::max(equationError * std::pow(perDifferentiation, std::max(index - 1, 0)), leastEquationError)
          : guessError;
  for (double& floor : floors) floor *= byEquations ? equationError : 1;
  std::vector<double> tails;
  for (int i = x.range().first; i < x.range().end(); ++i)
    tails.push_back(tailOn(judged.space(), judged.on(i), 0, floors));
  std::vector<int> parts;
  for (const double tail : team.allGather(tails)) parts.push_back(tail > allowed ? 2 : 1);
  return parts;
}

}  // namespace

Mesh firstMesh(const Context& context, int index, int degree) {
  const ProblemData& problem = context.problem;
  const int most = std::min(mostIntervals, context.options.mostIntervals);
  Mesh mesh = evenMesh(problem, std::min(index >= highIndex ? 1 : 2, most));
  for (const bool byEquations : {false, true}) {
    // A linear problem finds its mesh from any start.
    if (byEquations && (problem.isLinear() || problem.large || problem.hasSingularEnd())) break;
    Mesh finer = mesh;
    for (int level = 0; level < mostLevels && finer.intervals() <= most; ++level) {
      const std::vector<int> parts = marks(context, finer, index, degree, byEquations);
      if (*std::max_element(parts.begin(), parts.end()) == 1) {
        mesh = finer;
        break;
      }
      if (unsplittable(finer, parts)) break;
      finer = split(finer, parts);
    }
  }
  return mesh;
}

}  // namespace LSCM::Details
