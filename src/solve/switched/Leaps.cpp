#include "solve/switched/Leaps.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

/// The steps have stalled at a surface if its function is down to this fraction of what it has been.
constexpr double nearSurface = 1e-3;
/// A leap spans so many instants, or so many times the way that is left. Each further one is so many times as
/// long, up to this fraction of the run.
constexpr double leapInstants = 20;
constexpr double leapWays = 3;
constexpr double leapGrowth = 25;
constexpr double longestLeap = 1e-6;
/// The slopes of a step of this fraction of the run have five digits.
constexpr double steadyStep = 1e-9;

}  // namespace

void Leaps::see(const Step& step, double span) {
  if (course_.switches() == 0 || (!slopes_.empty() && step.width() < steadyStep * span)) return;
  differentiated_ = step.space->differentiated();
  slopes_ = Probes(step, {step.end}).dx;
}

void Leaps::begin(double t) {
  begun_ = t;
  gap_ = 0;
}

bool Leaps::isRecent(double t, double span) const { return t - begun_ < longestLeap * span; }

std::vector<Exit> Leaps::ahead(const Opening& opening, double t, double span) {
  std::vector<Exit> exits;
  double longestWay = 0;
  for (Exit exit : opening.crossings->nearlyReached(t, nearSurface)) {
    const double distance = std::abs(exit.level - exit.value);
    const double way = std::abs(distance / exit.slope);
    const bool isNear = leapWays * way < longestLeap * span;
    if (exit.row >= course_.switches() || (distance > exit.band && !isNear)) continue;
    if (isNear) longestWay = std::max(longestWay, way);
    exit.band += leapWays * distance;
    exits.push_back(exit);
  }
  if (exits.empty()) return exits;
  begin(t);
  gap_ = leapWays * longestWay;
  return exits;
}

bool Leaps::extend(Outset& outset, const Mode& mode, Nearness& nearness, const Horizon& horizon) {
  const double gap = std::max(gap_, leapInstants * sameInstant(outset.t, horizon.span));
  if (slopes_.empty() || !isRecent(outset.t + gap, horizon.span) || outset.t + 2 * gap >= horizon.end)
    return false;
  gap_ = leapGrowth * gap;
  outset.t += gap;
  outset.width = gap;
  for (const int j : differentiated_) outset.x[j] += gap * slopes_[j];

  mode.hold(*course_.switching);
  for (const int k : nearness.crossed) {
    if (!isDefined(course_.switching->switches[k], mode.values[k])) return false;
    moveInside(course_, mode, k, nearness.slack[k] *= std::sqrt(leapGrowth), differentiated_, outset);
  }
  return true;
}

}  // namespace LSCM::Details
