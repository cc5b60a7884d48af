#include "solve/switched/Instant.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A lag below this fraction of the step is taken from the slope alone.
constexpr double linearLag = 1e-6;
/// The reference may share this fraction of a band with the solution, which is about one rounding.
constexpr double sharedBand = 1.0 / 16;
/// The rounding errors of a function show in its second differences at so many times, which are this fraction
/// of the step apart.
constexpr int noiseSamples = 8;
constexpr double noiseSpacing = 1e-9;

/// They may be far above what the slopes explain, as where terms cancel.
double noiseOf(const Gauges& gauges, const Step& step, int row, double t) {
  Values times;
  for (int i = 0; i < noiseSamples; ++i) times.push_back(t - i * noiseSpacing * step.width());
  const Values all = gauges.at(Probes(step, times));
  const double* const g = &all[row * times.size()];
  double noise = 0;
  for (int i = 2; i < noiseSamples; ++i) noise = std::max(noise, std::abs(g[i] - 2 * g[i - 1] + g[i - 2]));
  return noise;
}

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
  const double found = missAt(t);
  if (exit.jumps) {
    // It has a jump or a pole, and only its side tells.
    double lag = sameInstant(t, step.width());
    const bool isPast = (found < 0) == exit.up;
    const auto isAlike = [&](double time) { return (missAt(time) < 0) == (found < 0); };
    while (lag < step.width() && isAlike(isPast ? t - lag : t + lag)) lag *= 2;
    return isPast ? -lag : lag;
  }
  if (!std::isfinite(found)) return step.width();
  const double noise =
      std::max(noiseOf(opening.crossings->gauges(), step, exit.row, t), std::abs(exit.value - exit.level));
  const double miss = std::copysign(std::max({std::abs(found), sharedBand * exit.band, noise}), found);
  double lag = std::clamp(miss / exit.slope, -step.width(), step.width());
  // At an inflection the slope says little.
  const auto isBeyond = [&](double time) {
    return (found - missAt(std::clamp(time, step.begin, step.end))) / miss >= 1;
  };
  while (std::abs(lag) > linearLag * step.width() && isBeyond(t + lag / 2)) lag /= 2;
  const auto isLostInNoise = [&](double time) {
    return time > step.begin && time < step.end && std::abs(missAt(time)) <= noise;
  };
  while (lag != 0 && std::abs(found) <= noise && (isLostInNoise(t - 2 * lag) || isLostInNoise(t + 2 * lag)))
    lag *= 2;
  return lag;
}

}  // namespace LSCM::Details
