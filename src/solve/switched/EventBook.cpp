#include "solve/switched/EventBook.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/Difference.hpp"
#include "base/Finite.hpp"
#include "base/Text.hpp"
#include "problem/HostSystem.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// The heading of a function is read along the tangent, over the least of these fractions of the step that
/// shows it.
constexpr std::array tangentFractions{1e-10, 1e-8, 1e-6, 1e-4, 1e-2};

/// It is 0 if the function stays within its band.
double riseOf(const Crossings& crossings, const Probes& start, double width, int row, double g) {
  for (const double fraction : tangentFractions) {
    Probes ahead = start;
    ahead.t[0] += fraction * width;
    for (std::size_t j = 0; j < ahead.x.size(); ++j) ahead.x[j] += fraction * width * ahead.dx[j];
    const double rise = crossings.gauges().at(ahead)[row] - g;
    if (std::abs(rise) > crossings.bands().local[row]) return rise;
  }
  return 0;
}

double signAfter(const Exit& exit) { return exit.jumps ? signOf(exit.value) : exit.up ? 1 : -1; }

VectorView<const double> viewOf(const Values& values, const char* name) {
  return {values.data(), length(values), name};
}

}  // namespace

EventBook::EventBook(const Course& course)
    : course_(course),
      signs_(course.events(), std::numeric_limits<double>::quiet_NaN()),
      recent_(course.events()),
      values_(course.switching->startValues()),
      reference_(values_),
      errors_(values_.size()),
      timeline_{{course.problem.begin}, {values_}} {}

bool EventBook::fires(const Exit& exit) const {
  return isEvent(exit) && Details::fires(eventOf(exit), signs_[numberOf(exit)], signAfter(exit), exit.jumps);
}

Cell EventBook::pass(const Exit& exit, double t) {
  double& sign = signs_[numberOf(exit)];
  changes_.push_back({t, numberOf(exit), sign});
  return cellOf(sign = signAfter(exit));
}

void EventBook::goBackTo(double t) {
  for (; !changes_.empty() && changes_.back().t > t; changes_.pop_back())
    signs_[changes_.back().event] = changes_.back().signBefore;
  changes_.clear();
}

std::vector<Exit> EventBook::arm(Crossings& crossings, const Step& step, const Values& slack) {
  if (signs_.empty()) return {};
  armedAt_ = step.begin;
  const Probes start(step, {step.begin});
  const Values g = crossings.gauges().at(start);

  std::vector<Exit> exits;
  for (int e = 0; e < length(signs_); ++e) {
    const int row = crossings.gauges().rowOfEvent(e);
    const double band = crossings.bands().local[row];
    const bool isZero = std::abs(g[row]) <= band + slack[row];
    Recent& recent = recent_[e];
    if (std::isnan(signs_[e])) {
      signs_[e] = isZero ? 0 : signOf(g[row]);
    } else if (isZero && slack[row] == 0 && signs_[e] != 0) {
      exits.push_back({row, signs_[e] < 0, 0, 0, 0, band, true});
    } else if (isZero && recent.t == step.begin && !recent.turned &&
               riseOf(crossings, start, step.width(), row, g[row]) * recent.slope < 0) {
      // However little it has turned back, it may fire again.
      signs_[e] = -signOf(recent.slope);
      recent.turned = true;
    }
    const bool jumpsToZero = !exits.empty() && exits.back().row == row;
    crossings.watch(row, cellOf(jumpsToZero ? 0 : signs_[e]), slack[row]);
  }
  for (const Exit& exit : crossings.exitsAtStart()) exits.push_back(exit);
  std::stable_sort(exits.begin(), exits.end(), [](const Exit& a, const Exit& b) { return a.row < b.row; });

  std::vector<Exit> firing;
  for (const Exit& exit : exits) {
    if (!isEvent(exit)) continue;
    const Recent& recent = recent_[numberOf(exit)];
    const bool merelyReturns = recent.t == step.begin && !recent.turned && !exit.jumps;
    if (fires(exit) && !merelyReturns) firing.push_back(exit);
    crossings.watch(exit.row, pass(exit, step.begin), std::abs(exit.value) <= exit.band ? exit.band : 0);
  }
  return firing;
}

std::vector<Exit> EventBook::reachedAtEnd(const Crossings& crossings, const Step& step) const {
  std::vector<Exit> exits;
  const Values g = signs_.empty() ? Values() : crossings.gauges().at(step, step.end);
  for (int e = 0; e < length(signs_); ++e) {
    const int row = crossings.gauges().rowOfEvent(e);
    const Exit exit{row, signs_[e] < 0, 0, 0, 0, crossings.bands().local[row], true};
    if (std::abs(g[row]) <= exit.band && !crossings.lingers(row) && fires(exit)) exits.push_back(exit);
  }
  return exits;
}

bool EventBook::repeats(const Exit& exit) const {
  const Recent& recent = recent_[numberOf(exit)];
  return recent.t == armedAt_ && recent.turned && !exit.jumps;
}

/// The callbacks of an application's model may be collective.
void EventBook::together(const std::function<void()>& work) const {
  course_.problem.host ? course_.problem.host->team().together(work) : work();
}

bool EventBook::fire(const Exit& exit, Outset& outset, double timeError) {
  const Event& event = eventOf(exit);
  recent_[numberOf(exit)] = {outset.t, exit.slope, false};
  changes_.clear();
  fired_.push_back({outset.t, event.text, timeError});
  if (event.reset) reset(event, outset);
  const bool goesOn = !event.handler || handle(event, outset);
  for (int i = 0; i < length(values_); ++i) {
    const double size = std::abs(values_[i]) + course_.options.floorOf(0);
    errors_[i] = worst(errors_[i], std::abs(reference_[i] - values_[i]) / size);
  }
  if (values_ != timeline_.rows.back()) {
    timeline_.times.push_back(outset.t);
    timeline_.rows.push_back(values_);
  }
  return goesOn && !event.stops;
}

void EventBook::reset(const Event& event, Outset& outset) {
  const auto apply = [&](double t, const Values& x, const Values& dx, Values& discrete) {
    Values next = x;
    course_.switching->hold(discrete);
    together([&] { event.reset(t, viewOf(x, "x"), viewOf(dx, "dx"), {next.data(), length(next), "next"}); });
    discrete = course_.switching->values();
    return next;
  };
  Values discrete = values_;
  const Values next = apply(outset.t, outset.x, outset.dx, discrete);
  if (course_.largest(allFinite(next) && allFinite(discrete) ? 0 : 1) > 0) {
    throw Failure{Status::NotConverged, concat("At t = ", outset.t, " the event \"", event.text,
                                               "\" sets a value that is not finite.")};
  }
  values_ = discrete;
  const Values other = apply(outset.t + outset.lag, sum(outset.x, outset.errors),
                             sum(outset.dx, outset.slopeErrors), reference_);
  hold(false);
  outset.held.resize(next.size());
  for (std::size_t j = 0; j < next.size(); ++j) outset.held[j] = next[j] != outset.x[j] ? 1 : outset.held[j];
  outset.errors = sum(other, next, -1);
  outset.x = next;
}

bool EventBook::handle(const Event& event, const Outset& outset) {
  bool goesOn = true;
  together([&] { goesOn = event.handler(outset.t, viewOf(outset.x, "x")); });
  const Values now = course_.switching->values();
  for (std::size_t i = 0; i < now.size(); ++i) reference_[i] = now[i] != values_[i] ? now[i] : reference_[i];
  values_ = now;
  return course_.problem.host ? !course_.problem.host->team().any(!goesOn) : goesOn;
}

void EventBook::archive(Archive& archive) {
  auto count = static_cast<int>(fired_.size());
  archive(signs_, values_, reference_, errors_, count);
  Archive::expect(length(signs_) == course_.events() && count >= 0);
  for (const Values* list : {&values_, &reference_, &errors_})
    Archive::expect(list->size() == course_.switching->discrete.size());
  for (Recent& recent : recent_) archive(recent.t, recent.slope, recent.turned);
  for (int i = 0; i < count; ++i) {
    Firing& firing = archive.reads() ? fired_.emplace_back() : fired_[i];
    archive(firing.t, firing.text, firing.timeError);
  }
}

}  // namespace LSCM::Details
