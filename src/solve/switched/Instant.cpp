#include "solve/switched/Instant.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A lag below this fraction of the step is taken from the slope alone.
constexpr double linearLag = 1e-6;
/// The steps have stalled at a surface if its function is down to this fraction of what it has been.
constexpr double nearSurface = 1e-3;
/// A leap spans so many instants, or so many times the way that is left. It is at most this fraction of the
/// run.
constexpr double leapInstants = 20;
constexpr double leapWays = 3;
constexpr double longestLeap = 1e-6;

}  // namespace

Outset outsetAt(const Course& course, const Stride& stride, double t, double lag) {
  const int m = course.unknowns();
  Probes own(stride.step, {t});
  const Probes other = stride.reference ? Probes(*stride.reference, {t}) : own;
  Outset outset;
  outset.t = t;
  outset.lag = lag;
  outset.width = stride.step.width();
  for (int j = 0; j < m; ++j) {
    outset.errors.push_back(other.x[j] - own.x[j] + lag * other.dx[j]);
    outset.slopeErrors.push_back(other.dx[j] - own.dx[j]);
  }
  outset.x.assign(own.x.begin(), own.x.begin() + m);
  outset.dx.assign(own.dx.begin(), own.dx.begin() + m);
  return outset;
}

Values slackAt(const Course& course, const Opening& opening, double t) {
  const Crossings& crossings = *opening.crossings;
  const Values g = crossings.gauges().at(opening.leg->last().step, t);
  Values slack(course.switches() + course.events());
  for (int row = 0; row < length(slack); ++row) {
    const bool isSwitch = row < course.switches();
    const Cell cell =
        isSwitch ? cellOf(course.switching->switches[row], opening.mode.values[row]) : Cell{0, 0};
    const double distance = std::min(std::abs(g[row] - cell.low), std::abs(g[row] - cell.high));
    // Another mode finds the algebraic unknowns anew, with errors of its own.
    const double band = isSwitch ? crossings.bands().global[row] : crossings.bands().local[row];
    if (distance <= crossings.bandOfRow(row))
      slack[row] = std::max(distance + band, std::numeric_limits<double>::min());
  }
  for (const Slide& slide : opening.mode.slides) {
    for (const Slide::Member& member : slide.members) {
      const Cell cell = cellOf(course.switching->switches[member.index], std::min(member.off, member.on));
      slack[member.index] = std::abs(g[member.index] - cell.high) + crossings.bands().global[member.index];
    }
  }
  return slack;
}

double lagOf(const Opening& opening, const EventBook& events, const Exit& exit, double t) {
  if (exit.slope == 0) return 0;
  const Stride& stride = opening.leg->last();
  const Step& step = stride.step;
  if (!stride.reference) return std::min(exit.band / std::abs(exit.slope), step.width());
  const auto missAt = [&](double time) {
    events.hold(true);
    const double g = opening.crossings->gauges().at(*stride.reference, time)[exit.row];
    events.hold(false);
    return exit.level - g;
  };
  const double miss = missAt(t);
  if (!std::isfinite(miss)) return step.width();
  double lag = std::clamp(miss / exit.slope, -step.width(), step.width());
  // At an inflection the slope is far too small.
  while (std::abs(lag) > linearLag * step.width() &&
         miss * missAt(std::clamp(t + lag / 2, step.begin, step.end)) <= 0)
    lag /= 2;
  return lag;
}

std::optional<Leap> leapAt(const Course& course, const Opening& opening, double t, const Horizon& horizon) {
  Leap leap{{}, outsetAt(course, opening.leg->last(), t, 0), slackAt(course, opening, t)};
  Outset& outset = leap.outset;
  const Space& space = *opening.leg->last().step.space;
  double gap = leapInstants * sameInstant(t, horizon.span);
  for (const Exit& exit : opening.crossings->nearlyReached(t, nearSurface)) {
    if (exit.row >= course.switches()) continue;
    const double way = (exit.level - exit.value) / exit.slope;
    if (std::abs(exit.level - exit.value) > exit.band &&
        !(way >= 0 && leapWays * way < longestLeap * horizon.span))
      continue;
    if (way > 0) gap = std::max(gap, std::min(leapWays * way, longestLeap * horizon.span));
    leap.exits.push_back(exit);
    leap.slack[exit.row] = leapWays * std::abs(exit.level - exit.value) + exit.band;
  }
  if (leap.exits.empty() || t + 2 * gap >= horizon.end) return std::nullopt;

  // The algebraic unknowns start from their mirror image in the surface.
  for (const Exit& exit : leap.exits) {
    std::vector<Partials> gradient =
        gradientOf(*course.switching, exit.row, t, outset.x.data(), outset.dx.data());
    double squares = 0;
    for (Partials& entry : gradient) {
      if (space.isDifferentiated(entry.unknown)) entry.dfdx = 0;
      squares += entry.dfdx * entry.dfdx;
    }
    for (const Partials& entry : gradient)
      outset.x[entry.unknown] += squares > 0 ? 2 * (exit.level - exit.value) * entry.dfdx / squares : 0;
  }
  for (const int j : space.differentiated()) outset.x[j] += gap * outset.dx[j];
  outset.t += gap;
  outset.width = gap;
  return leap;
}

}  // namespace LSCM::Details
