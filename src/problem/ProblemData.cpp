#include "problem/ProblemData.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "problem/HostSystem.hpp"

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

std::shared_ptr<ProblemData> startProblem(int unknowns, Interval interval) {
  if (unknowns == 0) throw std::invalid_argument("A problem needs at least one unknown.");
  if (interval.begin == interval.end || !std::isfinite(interval.end - interval.begin)) {
    throw std::invalid_argument(concat("The interval [", interval.begin, ", ", interval.end,
                                       "] must be finite, and have two different ends."));
  }
  auto data = std::make_shared<ProblemData>();
  data->unknowns = unknowns;
  data->begin = std::min(interval.begin, interval.end);
  data->end = std::max(interval.begin, interval.end);
  data->backward = interval.end < interval.begin;
  return data;
}

void ProblemData::setNames(std::vector<std::string> list) {
  const auto found = std::make_shared<std::unordered_map<std::string, int>>();
  for (int j = 0; j < length(list); ++j) {
    if (!found->emplace(list[j], j).second)
      throw std::invalid_argument(concat("Two unknowns are named \"", list[j], "\"."));
  }
  places = found;
  names = std::move(list);
  guesses.resize(names.size());
}

void ProblemData::makeNames() {
  if (names.empty()) setNames(host->names());
}

const std::vector<std::string>& ProblemData::allNames() const { return host ? host->names() : names; }

int ProblemData::placeOf(const std::string& name) const {
  const auto found = places->find(name);
  return found != places->end() ? found->second : findUnknown(names, name);
}

bool ProblemData::isLinear() const {
  return (host ? host->isLinear() : model->isLinear()) &&
         std::all_of(conditions.begin(), conditions.end(), [](const Condition& c) { return c.linear; });
}

const SingularEnd* ProblemData::singularEndAt(double t) const {
  const auto found = std::find_if(singularEnds.begin(), singularEnds.end(),
                                  [t](const SingularEnd& e) { return e.time == t; });
  return found != singularEnds.end() && (t == begin || t == end) ? &*found : nullptr;
}

int ProblemData::boundedFreedom(int freedom) const {
  for (const double t : {begin, end}) {
    if (const SingularEnd* const singular = singularEndAt(t)) freedom -= singular->unbounded;
  }
  return std::max(freedom, 0);
}

bool isAtStart(const Condition& condition, const ProblemData& problem) {
  return std::all_of(condition.readings.begin(), condition.readings.end(),
                     [&problem](const Reading& r) { return r.time == problem.begin; });
}

bool isInitialValueProblem(const ProblemData& problem) {
  return problem.singularEndAt(problem.end) == nullptr &&
         std::all_of(problem.conditions.begin(), problem.conditions.end(),
                     [&problem](const Condition& c) { return isAtStart(c, problem); });
}

ProblemData until(const ProblemData& problem, double end) {
  ProblemData result = problem;
  result.end = end;
  std::vector<double>& breaks = result.breakpoints;
  breaks.erase(std::lower_bound(breaks.begin(), breaks.end(), end), breaks.end());
  return result;
}

ProblemData atStart(const ProblemData& problem) {
  ProblemData start = problem;
  const auto isLater = [&problem](const Condition& condition) { return !isAtStart(condition, problem); };
  start.conditions.erase(std::remove_if(start.conditions.begin(), start.conditions.end(), isLater),
                         start.conditions.end());
  return start;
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
