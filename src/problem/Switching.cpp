#include "problem/Switching.hpp"

#include <algorithm>
#include <cmath>

#include "problem/Stretch.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;
using Arguments = VectorView<const double>;
using Conversion = std::function<Values(const double*)>;

const double* dataOf(Arguments x) { return x.size() > 0 ? &x[0] : nullptr; }

/// The event for arguments that are converted first. `back` converts the result of its reset.
Event converted(Event event, double clock, const Conversion& values, const Conversion& slopes,
                const Conversion& back) {
  const auto view = [](const Values& x, const char* name = "x") {
    return Arguments(x.data(), length(x), name);
  };
  event.function = [=, own = event.function](double t, Arguments x, Arguments dx) {
    const Values first = values(dataOf(x));
    return own(clock * t, view(first), view(slopes(dataOf(dx)), "dx"));
  };
  if (event.reset) {
    event.reset = [=, own = event.reset](double t, Arguments x, Arguments dx, VectorView<double> next) {
      const Values before = values(dataOf(x));
      Values after = before;
      own(clock * t, view(before), view(slopes(dataOf(dx)), "dx"), {after.data(), length(after), "next"});
      after = back(after.data());
      for (int j = 0; j < next.size(); ++j) next[j] = after[j];
    };
  }
  if (event.handler)
    event.handler = [=, own = event.handler](double t, Arguments x) {
      return own(clock * t, view(values(dataOf(x))));
    };
  return event;
}

Conversion gathering(const std::shared_ptr<const Share>& share) {
  return [share](const double* own) { return share->gather(own); };
}

Conversion picking(const std::shared_ptr<const Share>& share) {
  return [share](const double* all) { return share->pick(all); };
}

}  // namespace

Values Switching::startValues() const {
  Values result(discrete.size());
  std::transform(discrete.begin(), discrete.end(), result.begin(),
                 [](const Discrete& d) { return d.start(); });
  return result;
}

Values Switching::values() const {
  Values result(discrete.size());
  std::transform(discrete.begin(), discrete.end(), result.begin(), [](const Discrete& d) { return d(); });
  return result;
}

void Switching::hold(const Values& values) const {
  for (int i = 0; i < length(discrete); ++i) discrete[i].set(values[i]);
}

Cell cellOf(double sign) { return {sign < 0 ? -infinity : 0, sign > 0 ? infinity : 0}; }

Cell cellOf(const Switch& which, double value) {
  if (which.kind == Switch::Kind::Sign) return cellOf(value);
  if (which.kind == Switch::Kind::Floor) return {value, value + 1};
  const auto piece = static_cast<std::size_t>(value);
  return {which.knots[piece - 1], which.knots[piece]};
}

double signOf(double g) { return g > 0 ? 1 : g < 0 ? -1 : 0; }

double valueFor(const Switch& which, double g) {
  if (which.kind == Switch::Kind::Sign) return signOf(g);
  if (which.kind == Switch::Kind::Floor) return std::isfinite(g) ? std::floor(g) : 0;
  const Values& knots = which.knots;
  return static_cast<double>(std::upper_bound(knots.begin() + 1, knots.end() - 1, g) - knots.begin());
}

double valueAfter(const Switch& which, double value, bool up) {
  return (which.kind == Switch::Kind::Sign ? 0 : value) + (up ? 1 : -1);
}

bool isDefined(const Switch& which, double value) {
  return which.kind != Switch::Kind::Knots || (value >= 1 && value < length(which.knots));
}

bool fires(const Event& event, double from, double to, bool jumps) {
  if (event.direction == Direction::Both)
    return event.inclusive ? from != 0 && (to == 0 || !jumps) : from * to < 0;
  const double way = event.direction == Direction::Rising ? 1 : -1;
  const auto holds = [&](double sign) { return event.inclusive ? way * sign >= 0 : way * sign > 0; };
  return !holds(from) && holds(to);
}

Switching mirrored(const Switching& switching, int unknowns) {
  Switching result = switching;
  const Conversion same = [unknowns](const double* x) { return Values(x, x + unknowns); };
  const Conversion negated = [same](const double* x) {
    Values values = same(x);
    for (double& value : values) value = 0 - value;
    return values;
  };
  for (Event& event : result.events) event = converted(event, -1, same, negated, same);
  for (Switching::Group& group : result.groups)
    group.functions = mirroredModel(group.functions, unknowns, group.count);
  if (result.equations) result.equations = mirroredModel(result.equations, unknowns, unknowns);
  return result;
}

Event onOwnUnknowns(Event event, const std::shared_ptr<const Share>& share) {
  return converted(std::move(event), 1, gathering(share), gathering(share), picking(share));
}

Event onAllUnknowns(Event event, const std::shared_ptr<const Share>& share) {
  return converted(std::move(event), 1, picking(share), picking(share), gathering(share));
}

}  // namespace LSCM::Details
