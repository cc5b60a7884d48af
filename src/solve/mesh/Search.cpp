#include "solve/mesh/Search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "problem/Stretch.hpp"
#include "solve/estimate/Indicators.hpp"
#include "solve/mesh/Adaptation.hpp"
#include "solve/mesh/Marker.hpp"
#include "solve/setup/FixedMesh.hpp"
#include "solve/setup/Guess.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// A solution to this tolerance is near enough for Newton's method on any finer mesh.
constexpr double roughTolerance = 1e-3;
/// From this index on, halving an interval costs so many digits that the first mesh has only one.
constexpr int highIndex = 4;
/// The first mesh follows the guess to this fraction of each unknown's peak, within limits that a guess with
/// jumps or noise would pass.
constexpr double guessError = 3e-3;
constexpr int mostGuessLevels = 32;
constexpr int mostGuessIntervals = 200;
/// A low order on few intervals has fewer spurious minima, and one on many lets layers form.
constexpr int lowOrder = 4;
constexpr std::array lowMeshes{2, 16, 128};
/// The homotopy starts from the first of these stretches at which the guess converges.
constexpr std::array firstStretches{1e1, 1e3, 1e6, 1e12};
/// Its strides, in the logarithm of the stretch. It has met a fold when they fall below the least.
constexpr double firstStride = 1;
constexpr double strideGrowth = 1.5;
constexpr double strideCut = 3;
constexpr double leastStride = 0.02;
constexpr int mostStrides = 150;

Mesh evenWithin(const Context& context, int intervals) {
  return evenMesh(context.problem, std::min(intervals, context.options.mostIntervals));
}

Mesh firstMesh(const Context& context, int index) { return evenWithin(context, index >= highIndex ? 1 : 2); }

/// The mesh, split where polynomials of this degree miss the guess.
Mesh fittedToGuess(const Context& context, Mesh mesh, int degree) {
  const Team& team = context.team;
  for (int level = 0; level < mostGuessLevels; ++level) {
    Piecewise x(context.space(degree), std::make_shared<Mesh>(mesh),
                shareOf(mesh.intervals(), team.rank(), team.size()));
    setGuess(context, x);
    std::vector<double> peaks(context.problem.size(), std::numeric_limits<double>::min());
    for (int i = x.range().first; i < x.range().end(); ++i)
      for (int j = 0; j < length(peaks); ++j) peaks[j] = std::max(peaks[j], x.space().magnitude(x.on(i), j));
    team.max(peaks);
    std::vector<double> own;
    for (int i = x.range().first; i < x.range().end(); ++i)
      own.push_back(tailOn(x.space(), x.on(i), 0, peaks));
    std::vector<int> parts;
    for (const double misfit : team.allGather(own)) parts.push_back(misfit > guessError ? 2 : 1);
    const Mesh finer = split(mesh, parts);
    if (finer.intervals() == mesh.intervals() ||
        finer.intervals() > std::min(mostGuessIntervals, context.options.mostIntervals) ||
        unsplittable(mesh, parts))
      break;
    mesh = finer;
  }
  return mesh;
}

class Search {
 public:
  Search(const Context& context, int index)
      : options_(context.options.withDefaultScheme().withBlockQr().withTolerance(roughTolerance)),
        context_(context.with(options_)),
        index_(index) {
    options_.globalEstimate = false;
    options_.refinement = Refinement::Working;
    degree_ = context_.degreeFor(index);
    mesh_ = fittedToGuess(context_, firstMesh(context_, index), degree_);
  }

  /// If all ways fail, the first says why.
  Attempt run() const {
    Attempt first = rough(context_, {mesh_, degree_});
    if (first.x) return first;
    for (const int intervals : lowMeshes) {
      Attempt low =
          rough(context_, {evenWithin(context_, intervals), std::min(degree_, lowOrder + index_ - 1)});
      if (low.x) return low;
    }
    for (const double stretch : firstStretches) {
      if (Attempt easy = stretched(stretch, {mesh_, degree_}); easy.x)
        return follow(std::move(easy), stretch).value_or(first);
    }
    return first;
  }

 private:
  Attempt rough(const Context& context, Outset outset) const try {
    outset.aim = Aim::Search;
    return adapt(context, index_, std::move(outset));
  } catch (const std::domain_error& error) {
    return Attempt(leftDomain(error.what()));
  }

  Attempt stretched(double stretch, Outset outset) const {
    ProblemData problem = context_.problem;
    problem.model = stretchedModel(problem.model, problem.size(), stretch);
    outset.effort = Efforts::homotopy;
    outset.mostFailures = 0;
    return rough(context_.with(problem), std::move(outset));
  }

  std::optional<Attempt> follow(Attempt last, double stretch) const {
    double stride = firstStride;
    for (int count = 0; count < mostStrides && stride >= leastStride; ++count) {
      const double next = std::max(1.0, stretch * std::exp(-stride));
      Attempt attempt = stretched(next, {last.x->mesh(), degree_, &*last.x});
      if (attempt.verdict.status != Status::Solved) {
        stride = std::log(stretch / next) / strideCut;
        continue;
      }
      if (next == 1) return attempt;
      last = std::move(attempt);
      stretch = next;
      stride *= strideGrowth;
    }
    return std::nullopt;
  }

  Options options_;
  Context context_;
  int index_;
  int degree_;
  Mesh mesh_;
};

}  // namespace

Attempt solveWhole(const Context& context, int index, const Piecewise* start) {
  const int degree = context.degreeFor(index);
  if (start != nullptr) return adapt(context, index, {start->mesh(), degree, start});
  const std::optional<Mesh> earlier = guessMesh(context.problem);
  if (context.problem.isLinear() || context.problem.large || earlier) {
    Attempt direct =
        adapt(context, index,
              {earlier ? *earlier : fittedToGuess(context, firstMesh(context, index), degree), degree});
    if (direct.x || context.problem.isLinear()) return direct;
  }
  Attempt rough = Search(context, index).run();
  return rough.x ? adapt(context, index, {rough.x->mesh(), degree, &*rough.x}) : rough;
}

}  // namespace LSCM::Details
