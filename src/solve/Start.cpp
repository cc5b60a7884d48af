#include "solve/Start.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <stdexcept>

#include "LSCM_Problem.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "problem/Application.hpp"
#include "problem/Jacobians.hpp"
#include "problem/Switches.hpp"
#include "solve/SolutionData.hpp"

namespace LSCM {

using namespace Details;

Problem& Problem::guess(const Solution& solution) {
  const std::shared_ptr<const SolutionData>& earlier = Access::data(solution);
  earlier->existing();
  bool found = false;
  const std::set<std::string> known(earlier->names.begin(), earlier->names.end());
  for (int unknown = 0; unknown < data_->size(); ++unknown) {
    if (known.count(names()[unknown]) == 0) continue;
    edit().guesses[unknown] = {nullptr, earlier, std::nullopt, true};
    found = true;
  }
  if (!found)
    throw std::invalid_argument(concat("The solution has none of the unknowns ", join(names()), "."));
  return *this;
}

namespace {

/// The guesses between two times, with the parts of earlier solutions that they need.
class Guesses {
 public:
  /// Collective.
  Guesses(const ProblemData& problem, const Team& team, double begin, double end) : problem_(problem) {
    for (int j = 0; j < problem.size(); ++j) {
      const SolutionData* const earlier = problem.guesses[j].solution.get();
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
  }

 private:
  struct Part {
    const SolutionData* solution;
    Piecewise function;
    std::vector<std::pair<int, int>> places;
  };
  const ProblemData& problem_;
  std::vector<Part> parts_;
};

}  // namespace

ProblemData Details::completed(const ProblemData& problem, const Options& options, const Team& team) {
  if (!Interval{problem.begin, problem.end}.hasEnd())
    throw std::invalid_argument("The problem's interval has no end. Give it one, or use an Integrator.");
  ProblemData result = problem;
  if (problem.application) {
    // Up to about this size, or with few zeros, the dense kernels beat the sparse solvers.
    const double m = problem.size();
    const bool dense = m <= 64 || (m <= 300 && length(problem.application->columns()) > m * m / 8);
    result.large = !dense && options.method != Method::BlockQr;
    for (const int j : problem.conditions.empty() ? problem.differentiated : std::vector<int>()) {
      const double value = problem.initialValues[j];
      result.conditions.push_back(linearCondition(concat(problem.names[j], '(', problem.begin, ") = ", value),
                                                  {{j, problem.begin, false}}, {1}, value));
      result.conditions.back().nominal = true;
    }
  }
  result.looksLinear = problem.model->isLinear();
  if (result.large) return result;
  // An earlier solution is asked only for its start, so that nothing large has to travel.
  const Guesses guesses(problem, team, problem.begin, problem.begin);
  team.together([&] {
    const Trials trials = tryModel(problem, std::cref(guesses));
    if (!problem.knowsDifferentiated) result.differentiated = trials.differentiated;
    result.looksLinear |= trials.linear;
    result.ordering = staircaseOrdering(problem.size(), trials.occurs);
    if (options.checks) {
      const std::vector<std::string> found = conditionsAtSwitches(result, std::cref(guesses));
      result.warnings.insert(result.warnings.end(), found.begin(), found.end());
    }
    if (options.nodes != NodeFamily::Gauss || !options.nodeList.empty())
      result.switchesAtEnds = switchesAt(problem, problem.begin, std::cref(guesses)) ||
                              switchesAt(problem, problem.end, std::cref(guesses));
  });
  result.knowsDifferentiated = true;
  return result;
}

std::function<void(double, double*)> Details::guessNearStart(const Context& context) {
  const ProblemData& problem = context.problem;
  return Guesses(problem, context.team, problem.begin, problem.begin + (problem.end - problem.begin) / 16);
}

std::optional<Mesh> Details::guessMesh(const ProblemData& problem) {
  for (const Guess& guess : problem.guesses) {
    if (!guess.solution) continue;
    const Mesh& mesh = guess.solution->function->mesh();
    if (mesh.begin() == problem.begin && mesh.end() == problem.end)
      return withPoints(mesh, problem.breakpoints, 0.25);
  }
  return std::nullopt;
}

void Details::setGuess(const Context& context, Piecewise& x) {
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

}  // namespace LSCM
