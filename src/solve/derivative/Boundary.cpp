#include "solve/derivative/Boundary.hpp"

#include "problem/Tangent.hpp"

namespace LSCM::Details {
namespace {

class Rows {
 public:
  Rows(const Subject& subject, const Piecewise& x)
      : subject_(subject), stated_(subject.stated), x_(x), ends_(stated_, subject.parameters) {}

  std::optional<LinearRow> of(const Condition& condition) {
    std::vector<Extended> values;
    for (const auto& [unknown, t, derivative] : condition.readings) {
      const int place = liftedPlace(stated_, unknown);
      if (place >= 0 && subject_.share->find(place) < 0) return std::nullopt;
      if (place >= 0) moveTo(t);
      values.push_back(place < 0 ? subject_.parameters[unknown - stated_.size()]
                                 : read(state_, place, derivative));
    }
    std::vector<double> gradient(values.size());
    condition.evaluate(values.data(), gradient.data());
    LinearRow row{condition.text, {}, {}};
    for (int i = 0; i < length(values); ++i) add(condition.readings[i], gradient[i], row);
    return row;
  }

  /// An added equation at the start, which may stand in for a condition.
  LinearRow of(const Equations& surplus, int which) {
    const double t = ends_.interval.begin;
    const int m = stated_.size();
    moveTo(t);
    std::vector<double> x(state_.value.begin(), state_.value.begin() + m);
    std::vector<double> dx(state_.slope.begin(), state_.slope.begin() + m);
    x.insert(x.end(), subject_.parameters.begin(), subject_.parameters.end());
    dx.resize(x.size());
    LinearRow row{surplus.names[which], {}, {}};
    const std::optional<Tangent> at = tangentAt(*surplus.model, surplus.rows(length(x)), t, x, dx);
    for (int j = 0; at && j < length(x); ++j) {
      add({j, t, false}, at->byValue(j, which), row);
      if (j < m) add({j, t, true}, at->bySlope(j, which), row);
    }
    return row;
  }

 private:
  double read(const Local& local, int place, bool derivative) const {
    return (derivative ? local.slope : local.value)[subject_.share->find(place)];
  }

  void moveTo(double t) {
    if (std::exchange(time_, t) == t) return;
    state_ = stateOf(x_, t, 0);
    motion_ = motionOf(x_, t, 0);
  }

  /// The reading is in the numbers of the stated problem.
  void add(const Reading& reading, double factor, LinearRow& row) {
    if (factor == 0) return;
    const int constant = reading.unknown - stated_.size();
    const int place = liftedPlace(stated_, reading.unknown);
    if (place < 0) {
      row.byParameter.emplace_back(constant, factor);
      return;
    }
    row.readings.push_back({subject_.share->find(place), reading.time, reading.derivative});
    row.factors.push_back(factor);
    const Parametric& parametric = *stated_.parametric;
    if ((constant >= 0 && constant < parametric.count()) || (!parametric.begin && !parametric.end)) return;
    moveTo(reading.time);
    const double rate = factor * read(motion_, place, reading.derivative);
    for (int k = 0; k < parametric.count(); ++k)
      add({stated_.size() + k, reading.time, false},
          rate * ends_.slope(fractionOf(ends_.interval, reading.time), k), row);
  }

  const Subject& subject_;
  const ProblemData& stated_;
  const Piecewise& x_;
  MovingEnds ends_;
  double time_ = infinity;
  Local state_{0, 0};
  Local motion_{0, 0};
};

}  // namespace

std::vector<LinearRow> statedRows(const Subject& subject, const Piecewise& x) {
  Rows maker(subject, x);
  std::vector<Condition> conditions = withIntegralStarts(subject.stated);
  for (const Condition& condition : subject.problem.conditions) {
    if (condition.nominal) conditions.push_back(condition);
  }
  std::vector<LinearRow> rows;
  for (const Condition& condition : conditions) {
    if (std::optional<LinearRow> row = maker.of(condition)) rows.push_back(std::move(*row));
  }
  for (const Equations& surplus : subject.stated.surplus)
    for (int i = 0; i < length(surplus.names) && length(conditions) < subject.freedom; ++i)
      rows.push_back(maker.of(surplus, i));
  return rows;
}

std::vector<LinearRow> startRows(const Subject& subject, const Segment& segment) {
  const Piecewise& x = segment.x;
  std::vector<bool> occurs(subject.unknowns(), !segment.startsAtTurn || subject.problem.host);
  if (segment.startsAtTurn && !subject.problem.host) {
    const int first = x.mesh().find(segment.start());
    const double t = x.mesh().points[first] + x.mesh().width(first) / 2;
    const Local state = stateOf(x, t, 0);
    for (const Partials& pair :
         partialsOf(*subject.problem.model, subject.unknowns(), t, state.value.data(), state.slope.data()))
      occurs[pair.unknown] = occurs[pair.unknown] || pair.dfddx != 0;
  }
  std::vector<LinearRow> rows;
  for (const int j : x.space().differentiated()) {
    if (occurs[j]) rows.push_back({"", {{j, segment.start(), false}}, {1}});
  }
  return rows;
}

Local movingTime(const Subject& subject, double fraction) {
  const MovingEnds ends(subject.stated, subject.parameters);
  Local slopes(subject);
  for (int k = 0; k < length(subject.parameters); ++k) {
    const int place = liftedPlace(subject.stated, subject.stated.size() + k);
    (place < 0 ? slopes.constants[k] : slopes.value[place]) = ends.slope(fraction, k);
  }
  return slopes;
}

}  // namespace LSCM::Details
