#include "solve/setup/Guess.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/setup/FixedMesh.hpp"

namespace LSCM::Details {
namespace {

/// The guesses between two times, with the parts of earlier solutions that they need.
class Guesses {
 public:
  /// Collective.
  Guesses(const ProblemData& problem, const Team& team, double begin, double end) : problem_(problem) {
    for (int j = 0; j < problem.size(); ++j) {
      const Trajectory* const earlier = problem.guesses[j].solution.get();
      if (earlier == nullptr) continue;
      auto part = std::find_if(parts_.begin(), parts_.end(),
                               [earlier](const Part& p) { return p.solution == earlier; });
      if (part == parts_.end()) {
        if (earlier->team.size() > 1 && earlier->team.size() != team.size()) {
          throw std::invalid_argument(concat("The guess is spread over ", earlier->team.size(),
                                             " ranks, but the solver has ", team.size(), "."));
        }
        part = parts_.insert(part, {earlier, fetch(*earlier->function, earlier->team, begin, end), {}});
      }
      const bool aligned = j < length(earlier->names) && earlier->names[j] == problem.names[j];
      part->places.emplace_back(j, aligned ? j : findUnknown(earlier->names, problem.names[j]));
    }
  }

  void operator()(double t, double* out) const {
    for (int j = 0; j < problem_.size(); ++j) {
      const Guess& guess = problem_.guesses[j];
      out[j] = guess.function ? guess.function(t) : guess.value.value_or(0);
      if (!std::isfinite(out[j]))
        throw std::invalid_argument(
            concat("The guess for ", problem_.names[j], " is ", out[j], " at t = ", t, "."));
    }
    for (const Part& part : parts_) {
      std::vector<double> values(part.solution->names.size());
      valuesAt(part.function, t, values.data());
      for (const auto& [ours, theirs] : part.places) out[ours] = values[theirs];
    }
    clampTo(problem_.bounds, out);
  }

 private:
  struct Part {
    const Trajectory* solution;
    Piecewise function;
    std::vector<std::pair<int, int>> places;
  };
  const ProblemData& problem_;
  std::vector<Part> parts_;
};

}  // namespace

TimeFunction guessBetween(const ProblemData& problem, const Team& team, double begin, double end) {
  return Guesses(problem, team, begin, end);
}

std::optional<Mesh> guessMesh(const ProblemData& problem) {
  for (const Guess& guess : problem.guesses) {
    if (!guess.solution) continue;
    const Mesh& mesh = guess.solution->function->mesh();
    if (mesh.begin() == problem.begin && mesh.end() == problem.end)
      return withPoints(mesh, problem.breakpoints, sliverFraction);
  }
  return std::nullopt;
}

void setGuess(const Context& context, Piecewise& x) {
  const ProblemData& problem = context.problem;
  const auto& guesses = problem.guesses;
  if (problem.isLinear() &&
      std::none_of(guesses.begin(), guesses.end(), [](const Guess& guess) { return guess.given; }))
    return;
  const Range range = x.range();
  const Guesses values(problem, context.team, range.count > 0 ? x.mesh().points[range.first] : infinity,
                       x.mesh().points[range.end()]);
  context.team.together([&] { Projector(x.space().degree()).fit(std::cref(values), x); });
}

Piecewise coarseGuess(const Context& context) {
  // It only serves for a first look at the structure, so a rough fit will do.
  constexpr int intervals = 4;
  constexpr int degree = 6;
  const auto mesh = std::make_shared<Mesh>(evenMesh(context.problem, intervals));
  Piecewise x(context.space(degree), mesh,
              shareOf(mesh->intervals(), context.team.rank(), context.team.size()));
  setGuess(context, x);
  return x;
}

Guess guessOf(TimeFunction all, int j, int unknowns) {
  const auto own = [all = std::move(all), j, unknowns](double t) {
    std::vector<double> x(unknowns);
    all(t, x.data());
    return x[j];
  };
  return {own, nullptr, std::nullopt, true};
}

TimeFunction asGuess(const Piecewise& x) {
  return [copy = detached(x)](double t, double* out) { valuesAt(copy, t, out); };
}

}  // namespace LSCM::Details
