#include "solve/setup/Completion.hpp"

#include <algorithm>
#include <stdexcept>

#include "LSCM_Interval.hpp"
#include "analysis/Ends.hpp"
#include "base/Text.hpp"
#include "problem/Application.hpp"
#include "problem/ModelTrials.hpp"
#include "problem/OneSided.hpp"
#include "solve/setup/Arithmetic.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {
namespace {

// The dense kernels beat SuiteSparseQR up to this size if at least this fraction of the entries is not zero.
constexpr int mostFullUnknowns = 300;
constexpr double fullDensity = 0.125;

/// Adds the entries of the initial vector that no condition replaces.
void addInitialValues(ProblemData& problem, const Options& options) {
  if (!problem.conditions.empty() && !problem.keepsInitialValues) return;
  std::vector<bool> replaced(problem.size());
  for (const Condition& condition : problem.conditions) {
    if (readsOneStartValue(condition, problem)) {
      replaced[condition.readings[0].unknown] = true;
    } else if (problem.large || !options.checks) {
      throw std::invalid_argument(
          concat("It takes the checks to find which initial value the condition \"", condition.text,
                 "\" replaces, and ", problem.large ? "this model is too large for them" : "they are off",
                 ". Beside Problem::keepInitialValues, give only values at the start."));
    }
  }
  for (const int j : problem.differentiated) {
    if (!replaced[j]) problem.conditions.push_back(nominalValue(problem, j, problem.initialValues[j]));
  }
}

/// A march with all its conditions runs into a singular end, and says so. With fewer, boundedness there is
/// one.
void findSingularEnds(ProblemData& problem, const TimeFunction& guess) {
  const auto examine = [&](double t) {
    std::vector<double> x(problem.size());
    guess(t, x.data());
    return singularEnd(problem, t, x);
  };
  if (const std::optional<SingularEnd> first = examine(problem.begin)) problem.singularEnds.push_back(*first);
  const bool initial = isInitialValueProblem(problem);
  if (initial && length(problem.conditions) >= length(problem.differentiated)) return;
  const std::optional<SingularEnd> last = examine(problem.end);
  if (last && (!initial || last->unbounded > 0)) problem.singularEnds.push_back(*last);
}

/// Ranks that know different things of a model would take different routes, and wait for each other.
void requireSameTrials(const Trials& trials, const Team& team) {
  if (team.size() == 1) return;
  const auto pairs = std::count(trials.occurs.begin(), trials.occurs.end(), true);
  const std::string own =
      concat(trials.linear, ' ', trials.outside, ' ', trials.differentiated.size(), ' ', pairs);
  if (team.any(own != team.firstText(own)))
    throw std::invalid_argument(
        "The equations are not the same on every rank. Give each rank the same model and data, or a "
        "communicator of its own.");
}

}  // namespace

bool isLarge(const ProblemData& problem, const Options& options) {
  if (!problem.host || options.method == Method::BlockQr) return false;
  const double m = problem.size();
  const bool full = problem.host->pairCount() > fullDensity * m * m;
  return m > (full ? mostFullUnknowns : mostDenseUnknowns);
}

bool allConditionsAt(const ProblemData& problem, double t) {
  return std::all_of(problem.conditions.begin(), problem.conditions.end(), [t](const Condition& condition) {
    return std::all_of(condition.readings.begin(), condition.readings.end(),
                       [t](const Reading& reading) { return reading.time == t; });
  });
}

bool readsOneStartValue(const Condition& condition, const ProblemData& problem) {
  return condition.readings.size() == 1 && !condition.readings[0].derivative && isAtStart(condition, problem);
}

Condition nominalValue(const ProblemData& problem, int unknown, Extended value) {
  Condition condition = linearCondition(concat(problem.names[unknown], '(', problem.begin, ") = ", value),
                                        {{unknown, problem.begin, false}}, {1}, value);
  condition.nominal = true;
  return condition;
}

ProblemData classified(const ProblemData& problem, const Options& options) {
  ProblemData result = gathered(problem);
  result.large = isLarge(result, options);
  if (problem.host) addInitialValues(result, options);
  result.looksLinear = result.model->isLinear();
  return result;
}

void requireEnd(const ProblemData& problem) {
  if (!Interval{problem.begin, problem.end}.hasEnd())
    throw std::invalid_argument("The problem's interval has no end. Give it one, or use an Integrator.");
}

ProblemData completed(const ProblemData& stated, const Options& options, const Team& team) {
  requireEnd(stated);
  const ProblemData problem = gathered(stated);
  ProblemData result = classified(problem, options);
  if (result.large) return result;
  result.hasExtendedResidual = offers(Precision::Extended, problem, team);
  result.hasQuadrupleResidual = offers(Precision::Quadruple, problem, team);
  // An earlier solution is asked only for its start, so that nothing large has to travel.
  const TimeFunction guess = guessBetween(problem, team, problem.begin, problem.begin);
  Trials trials;
  team.together([&] {
    trials = tryModel(problem, guess);
    if (!problem.knowsDifferentiated) result.differentiated = trials.differentiated;
    result.looksLinear |= trials.linear;
    findSingularEnds(result, guess);
    result.ordering = staircaseOrdering(problem.size(), trials.occurs);
    if (options.checks) {
      for (std::string& warning : conditionsAtSwitches(result, guess))
        result.warnings.push_back(std::move(warning));
    }
    if (options.nodes != NodeFamily::Gauss || !options.nodeList.empty())
      result.switchesAtEnds =
          switchesAt(problem, problem.begin, guess) || switchesAt(problem, problem.end, guess);
  });
  requireSameTrials(trials, team);
  result.knowsDifferentiated = true;
  return result;
}

Team workersFor(const ProblemData& problem, const Team& given) {
  return problem.host ? problem.host->team().alone() : given;
}

Team peersFor(const ProblemData& problem, const Team& given) {
  return problem.host ? problem.host->team() : given;
}

}  // namespace LSCM::Details
