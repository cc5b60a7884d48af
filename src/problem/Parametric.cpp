#include "problem/Parametric.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "problem/WideModel.hpp"

namespace LSCM::Details {
namespace {

std::optional<int> findNamed(const std::vector<Parametric::Named>& list, const std::string& name) {
  for (int i = 0; i < length(list); ++i) {
    if (list[i].name == name) return i;
  }
  return std::nullopt;
}

}  // namespace

Parametric::Parametric(std::vector<Parameter> list)
    : parameters(std::move(list)), bounds(parameters.size(), {-infinity, infinity}) {
  for (int k = 0; k < count(); ++k) {
    const auto& [name, value] = parameters[k];
    if (!places.emplace(name, k).second)
      throw std::invalid_argument(concat("Two parameters are named \"", name, "\"."));
    if (!std::isfinite(value))
      throw std::invalid_argument(concat("The parameter ", name, " is ", value, "."));
  }
}

std::vector<double> Parametric::values() const {
  std::vector<double> list(parameters.size());
  for (int k = 0; k < count(); ++k) list[k] = parameters[k].value;
  return list;
}

bool Parametric::isFree(int place) const { return std::find(free.begin(), free.end(), place) != free.end(); }

int Parametric::placeOf(const std::string& name) const {
  if (const auto found = places.find(name); found != places.end()) return found->second;
  std::vector<std::string> names(parameters.size());
  for (int k = 0; k < count(); ++k) names[k] = parameters[k].name;
  throw std::invalid_argument(concat("There is no parameter \"", name, "\". ",
                                     names.empty()
                                         ? "The problem has none."
                                         : concat("The nearest name is \"", nearest(name, names), "\".")));
}

std::optional<int> Parametric::find(const std::string& name) const {
  if (const auto found = places.find(name); found != places.end()) return found->second;
  const std::optional<int> integral = findNamed(integrals, name);
  return integral ? std::optional(count() + *integral) : std::nullopt;
}

std::optional<int> Parametric::findOutput(const std::string& name) const { return findNamed(outputs, name); }

Parametric& parametricOf(ProblemData& data) {
  if (!data.parametric) {
    const auto none = std::make_shared<Parametric>(std::vector<Parameter>());
    if (!data.host) none->equations = wideFunction(data.model, data.size(), 0, data.size());
    data.parametric = none;
  }
  if (data.parametric.use_count() != 1) data.parametric = std::make_shared<Parametric>(*data.parametric);
  return const_cast<Parametric&>(*data.parametric);
}

MovingEnds::MovingEnds(const ProblemData& stated, const std::vector<double>& values)
    : interval(statedInterval(stated)), byBegin(values.size()), byEnd(values.size()) {
  const std::vector<Extended> p(values.begin(), values.end());
  const auto take = [&p](const Problem::PlainCondition& formula, double& t, std::vector<double>& gradient) {
    if (formula)
      t = static_cast<double>(formula({p.data(), length(p), "p"}, {gradient.data(), length(p), "gradient"}));
  };
  take(stated.parametric->begin, interval.begin, byBegin);
  take(stated.parametric->end, interval.end, byEnd);
}

Interval statedInterval(const ProblemData& problem) {
  return problem.backward ? Interval{problem.end, problem.begin} : Interval{problem.begin, problem.end};
}

double fractionOf(Interval interval, double t) {
  return (t - interval.begin) / (interval.end - interval.begin);
}

double movedTime(double t, Interval from, Interval to) {
  if (from.begin == to.begin && from.end == to.end) return t;
  return t == from.end ? to.end : to.begin + fractionOf(from, t) * (to.end - to.begin);
}

void moveEnds(ProblemData& stated) {
  if (!stated.parametric->begin && !stated.parametric->end) return;
  const Interval from = statedInterval(stated);
  const Interval to = MovingEnds(stated, stated.parametric->values()).interval;
  const std::shared_ptr<const ProblemData> moved = startProblem(stated.size(), to);
  if (moved->backward != stated.backward)
    throw std::invalid_argument(
        concat("The interval [", to.begin, ", ", to.end, "] would change its direction."));
  stated.begin = moved->begin;
  stated.end = moved->end;
  for (Condition& condition : stated.conditions)
    for (Reading& reading : condition.readings) reading.time = movedTime(reading.time, from, to);
}

}  // namespace LSCM::Details
