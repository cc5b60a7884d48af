#include "solve/shifted/StartValues.hpp"

#include <cmath>
#include <unordered_map>

#include "problem/HostSystem.hpp"

namespace LSCM::Details {
namespace {

/// Of a linear condition on one reading.
double valueOf(const Condition& condition) {
  const Extended zero = 0;
  double factor = 0;
  const Extended rest = condition.evaluate(&zero, &factor);
  return static_cast<double>(-rest / factor);
}

}  // namespace

const Condition* firstGeneralCondition(const ProblemData& problem) {
  std::unordered_map<int, double> given;
  for (const Condition& condition : problem.conditions) {
    const std::vector<Reading>& readings = condition.readings;
    if (!condition.linear || readings.size() != 1 || readings[0].derivative || !isAtStart(condition, problem))
      return &condition;
    const double value = valueOf(condition);
    if (!std::isfinite(value) || given.emplace(readings[0].unknown, value).first->second != value)
      return &condition;
  }
  return nullptr;
}

StartValues startValuesOf(const ProblemData& problem, const Share& share, const std::vector<double>& guess) {
  StartValues start{problem.host ? problem.host->initialValues() : share.pick(guess.data()),
                    std::vector<double>(share.count()),
                    problem.keepsInitialValues || (problem.host && problem.conditions.empty())};
  if (problem.host && !guess.empty()) {
    const std::vector<double> differentiated = problem.host->differentiated();
    for (int i = 0; i < share.count(); ++i) {
      const int place = share.places()[i];
      if (problem.guesses[place].given && !(start.nominal && differentiated[i] != 0))
        start.values[i] = guess[place];
    }
  }
  for (const Condition& condition : problem.conditions) {
    const int own = share.find(condition.readings[0].unknown);
    if (own < 0) continue;
    start.values[own] = valueOf(condition);
    start.fixed[own] = 1;
  }
  return start;
}

}  // namespace LSCM::Details
