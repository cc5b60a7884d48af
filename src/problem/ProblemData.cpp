#include "problem/ProblemData.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {

Condition linearCondition(std::string text, std::vector<Reading> readings, std::vector<double> factors,
                          Extended value) {
  const auto evaluate = [factors = std::move(factors), value](const Extended* values, double* gradient) {
    Extended sum = -value;
    for (int i = 0; i < length(factors); ++i) {
      sum += factors[i] * values[i];
      gradient[i] = factors[i];
    }
    return sum;
  };
  return {std::move(text), std::move(readings), evaluate, true};
}

bool ProblemData::isLinear() const {
  return model->isLinear() &&
         std::all_of(conditions.begin(), conditions.end(), [](const Condition& c) { return c.linear; });
}

bool isAtStart(const Condition& condition, const ProblemData& problem) {
  return std::all_of(condition.readings.begin(), condition.readings.end(),
                     [&problem](const Reading& r) { return r.time == problem.begin; });
}

bool isInitialValueProblem(const ProblemData& problem) {
  return std::all_of(problem.conditions.begin(), problem.conditions.end(),
                     [&problem](const Condition& c) { return isAtStart(c, problem); });
}

ProblemData until(const ProblemData& problem, double end) {
  ProblemData result = problem;
  result.end = end;
  std::vector<double>& breaks = result.breakpoints;
  breaks.erase(std::lower_bound(breaks.begin(), breaks.end(), end), breaks.end());
  return result;
}

ProblemData withActive(const ProblemData& problem, const std::vector<int>& active) {
  ProblemData result = problem;
  result.conditions.clear();
  for (const int i : active) result.conditions.push_back(problem.conditions[i]);
  return result;
}

int findUnknown(const std::vector<std::string>& names, const std::string& name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw std::invalid_argument(
        concat("There is no unknown \"", name, "\". The nearest name is \"", nearest(name, names), "\"."));
  }
  return static_cast<int>(found - names.begin());
}

}  // namespace LSCM::Details
