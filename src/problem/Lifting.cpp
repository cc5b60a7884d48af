#include "problem/Lifting.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "problem/FreeEnds.hpp"
#include "problem/HostSystem.hpp"
#include "problem/LiftedModel.hpp"
#include "problem/Switching.hpp"
#include "problem/WideModel.hpp"

namespace LSCM::Details {
namespace {

/// A function with the same slope at 0 and this far to both sides is taken for linear.
constexpr Extended farAway = 1e30L;

Event narrowedEvent(const Event& wide, const Narrowing& narrowing) {
  using Arguments = Problem::Arguments;
  const auto widened = [narrowing](Arguments list, bool areSlopes) {
    return narrowing.widened(&list[0], 1, areSlopes);
  };
  const auto view = [](const std::vector<double>& list, const char* name) {
    return Arguments(list.data(), length(list), name);
  };
  Event event = wide;
  event.function = [=, own = wide.function](double t, Arguments x, Arguments dx) {
    return own(t, view(widened(x, false), "x"), view(widened(dx, true), "dx"));
  };
  if (wide.reset) {
    event.reset = [=, own = wide.reset](double t, Arguments x, Arguments dx, VectorView<double> next) {
      std::vector<double> after = widened(x, false);
      own(t, view(widened(x, false), "x"), view(widened(dx, true), "dx"),
          {after.data(), narrowing.unknowns, "next"});
      std::copy_n(after.begin(), narrowing.unknowns, &next[0]);
    };
  }
  if (wide.handler)
    event.handler = [=, own = wide.handler](double t, Arguments x) {
      return own(t, view(widened(x, false), "x"));
    };
  return event;
}

/// The root, if a condition is linear in its only value.
std::optional<Extended> rootOf(const Condition& condition) try {
  if (condition.readings.size() != 1) return std::nullopt;
  std::array<double, 3> slopes{};
  const std::array<Extended, 3> places{0, -farAway, farAway};
  const Extended atZero = condition.evaluate(places.data(), slopes.data());
  for (std::size_t i = 1; i < places.size(); ++i) condition.evaluate(&places[i], &slopes[i]);
  const bool isLinear = std::isnormal(slopes[0]) && slopes[0] == slopes[1] && slopes[0] == slopes[2];
  return isLinear && std::isfinite(atZero) ? std::optional(-atZero / slopes[0]) : std::nullopt;
} catch (const std::domain_error&) {
  return std::nullopt;
}

class Poser {
 public:
  explicit Poser(const ProblemData& stated)
      : stated_(stated),
        parametric_(*stated.parametric),
        m_(stated.size()),
        narrowing_{m_, parametric_.values(), parametric_.free, liftedSize(stated)} {}

  ProblemData pose() const {
    ProblemData result = stated_;
    result.parametric = nullptr;
    result.keepsTurns = true;
    std::vector<double>& breaks = result.breakpoints;
    const auto isOutside = [this](double t) { return t <= stated_.begin || t >= stated_.end; };
    breaks.erase(std::remove_if(breaks.begin(), breaks.end(), isOutside), breaks.end());
    if (!stated_.host) {
      addUnknowns(result);
      setEquations(result);
    } else if (parametric_.isChanged) {
      result.host = stated_.host->withParameters(narrowing_.values);
    }
    result.conditions.clear();
    for (const Condition& condition : withIntegralStarts(stated_)) addCondition(condition, result);
    return result;
  }

 private:
  void addUnknowns(ProblemData& result) const {
    if (narrowing_.size == m_) return;
    std::vector<std::string> names = stated_.names;
    for (const int k : parametric_.free) {
      const auto& [name, value] = parametric_.parameters[k];
      const auto [low, high] = parametric_.bounds[k];
      if (std::isfinite(low) || std::isfinite(high)) result.bounds.push_back({length(names), low, high});
      names.push_back(name);
      result.guesses.push_back({nullptr, nullptr, value, true});
    }
    for (const Parametric::Named& integral : parametric_.integrals) names.push_back(integral.name);
    for (int j = m_; j < narrowing_.size && result.knowsDifferentiated; ++j)
      result.differentiated.push_back(j);
    result.unknowns = narrowing_.size;
    result.integrals = length(parametric_.integrals);
    result.setNames(std::move(names));
  }

  std::shared_ptr<const Model> lifted(const Parametrised& equations) const {
    std::vector<std::shared_ptr<const Model>> integrands;
    integrands.reserve(parametric_.integrals.size());
    for (const Parametric::Named& integral : parametric_.integrals)
      integrands.push_back(integral.function->at(narrowing_.values, narrowing_.free));
    return liftedModel(equations.at(narrowing_.values, narrowing_.free), m_, length(narrowing_.free),
                       std::move(integrands), integralSign(stated_));
  }

  void setEquations(ProblemData& result) const {
    result.model = lifted(*parametric_.equations);
    for (Equations& surplus : result.surplus)
      surplus.model = narrowed(surplus.model, length(surplus.names), narrowing_);
    if (!stated_.switching) return;
    const auto switching = std::make_shared<Switching>(*stated_.switching);
    for (Event& event : switching->events) event = narrowedEvent(event, narrowing_);
    for (Switching::Group& group : switching->groups)
      group.functions = narrowed(group.functions, group.count, narrowing_);
    if (switching->equations)
      switching->equations = lifted(*wideFunction(switching->equations, m_, parametric_.count(), m_));
    result.switching = switching;
  }

  /// The condition in the values for which `keeps` holds, with the parameters' values in the others.
  template <class Keeps>
  Condition restricted(const Condition& condition, const Keeps& keeps) const {
    Condition result = condition;
    result.readings.clear();
    std::vector<int> kept;
    std::vector<Extended> values(condition.readings.size());
    for (int i = 0; i < length(values); ++i) {
      const Reading& reading = condition.readings[i];
      if (!keeps(reading.unknown)) {
        values[i] = narrowing_.values[reading.unknown - m_];
        continue;
      }
      kept.push_back(i);
      result.readings.push_back({liftedPlace(stated_, reading.unknown), reading.time, reading.derivative});
    }
    if (kept.size() == values.size()) return result;
    result.evaluate = [own = condition.evaluate, kept, values](const Extended* given, double* gradient) {
      std::vector<Extended> all = values;
      std::vector<double> slopes(all.size());
      for (int i = 0; i < length(kept); ++i) all[kept[i]] = given[i];
      const Extended g = own(all.data(), slopes.data());
      for (int i = 0; i < length(kept); ++i) gradient[i] = slopes[kept[i]];
      return g;
    };
    return result;
  }

  void addCondition(const Condition& condition, ProblemData& result) const {
    Condition own = restricted(condition, [this](int j) { return liftedPlace(stated_, j) >= 0; });
    if (own.readings.empty() && !condition.readings.empty())
      throw std::invalid_argument(
          concat("The condition \"", condition.text, "\" has no unknown and no free parameter."));
    // A value that is given in terms of parameters starts its unknown, as any other does.
    const Condition inParameters =
        restricted(condition, [this](int j) { return j < m_ || j >= m_ + parametric_.count(); });
    const std::optional<Extended> root =
        inParameters.readings.size() < condition.readings.size() ? rootOf(inParameters) : std::nullopt;
    if (root && !inParameters.readings[0].derivative) {
      std::optional<double>& start = result.guesses[inParameters.readings[0].unknown].value;
      start = start.value_or(static_cast<double>(*root));
    }
    own.linear |= root && own.readings.size() == 1;
    result.conditions.push_back(std::move(own));
  }

  const ProblemData& stated_;
  const Parametric& parametric_;
  int m_;
  Narrowing narrowing_;
};

}  // namespace

int liftedSize(const ProblemData& stated) {
  return stated.size() +
         (stated.parametric ? length(stated.parametric->free) + length(stated.parametric->integrals) : 0);
}

int liftedPlace(const ProblemData& stated, int unknown) {
  const int constant = unknown - stated.size();
  if (constant < 0) return unknown;
  const std::vector<int>& free = stated.parametric->free;
  if (constant >= stated.parametric->count()) return unknown - stated.parametric->count() + length(free);
  const auto found = std::find(free.begin(), free.end(), constant);
  return found == free.end() ? -1 : stated.size() + static_cast<int>(found - free.begin());
}

std::vector<Condition> withIntegralStarts(const ProblemData& stated) {
  const Interval interval = statedInterval(stated);
  const int first = stated.size() + stated.parametric->count();
  std::vector<Condition> conditions = stated.conditions;
  for (Condition& condition : conditions) {
    // A parameter is read where the condition reads an unknown, so that it ties no further time to that.
    double anchor = interval.begin;
    for (Reading& reading : condition.readings) {
      if (reading.unknown >= first) reading.time = interval.end;
      if (reading.unknown >= first || reading.unknown < stated.size()) anchor = reading.time;
    }
    for (Reading& reading : condition.readings) {
      if (reading.unknown >= stated.size() && reading.unknown < first) reading.time = anchor;
    }
  }
  for (int i = 0; i < length(stated.parametric->integrals); ++i)
    conditions.push_back(linearCondition(stated.parametric->integrals[i].name + " starts at 0",
                                         {{first + i, interval.begin, false}}, {1}, 0));
  return conditions;
}

bool hasFreeEnds(const ProblemData& stated) {
  if (!stated.parametric || stated.parametric->free.empty()) return false;
  const MovingEnds ends(stated, stated.parametric->values());
  const std::vector<int>& free = stated.parametric->free;
  return std::any_of(free.begin(), free.end(),
                     [&ends](int k) { return ends.byBegin[k] != 0 || ends.byEnd[k] != 0; });
}

ProblemData posed(const ProblemData& stated, bool stretches) {
  if (!stated.parametric) return stated;
  ProblemData result = Poser(stated).pose();
  if (stretches && hasFreeEnds(stated)) stretchToFreeEnds(stated, result);
  return result;
}

}  // namespace LSCM::Details
