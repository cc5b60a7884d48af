#include "solve/switched/Accumulation.hpp"

#include <cmath>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

/// A gap counts as shorter below this ratio, which the errors of the times do not reach.
constexpr double shorter = 1 - 1e-6;
constexpr double clearlySlower = 0.5;
/// Between two crossings a function gets less far than so many of its bands: the next may be missed.
constexpr double fewBands = 100;
/// Gaps that shrink geometrically are followed until what is left of their sum is this fraction of the time
/// passed, if they are noisy, or this fraction if there have been many.
constexpr double noisyRemainder = 1e-3;
constexpr double manyRemainder = 1e-4;
constexpr int many = 1000;

}  // namespace

bool Accumulation::see(const Exit& exit, bool isEvent, double t, double end) {
  Series& series = series_[exit.row];
  if (series.last == t) return false;
  // A switch comes back to its branch after two crossings.
  const std::optional<double> like = isEvent ? series.last : series.beforeLast;
  series.beforeLast = std::exchange(series.last, t);
  const double slowing = std::abs(exit.slope / std::exchange(series.slope, exit.slope));
  if (!like) return false;
  const double gap = t - *like;
  // Before there are two gaps, the slopes tell their ratio, as they do for a ball.
  const bool guessed = !series.gap && slowing < clearlySlower;
  const double ratio = guessed ? slowing : gap / series.gap.value_or(gap);
  series.gap = gap;
  series.shrinking = ratio < shorter ? series.shrinking + 1 : 0;
  const double nextReach = std::abs(exit.slope) * gap * std::min(ratio * ratio, 1.0);
  const bool noisy = !exit.jumps && nextReach < fewBands * exit.band;
  series.noisy = noisy && gap * many < end - t ? series.noisy + 1 : 0;
  if (gap <= sameInstant(t, t - begin_) || series.noisy >= many) return true;

  const double remainder = gap * ratio / (1 - ratio);
  if ((series.shrinking < 2 && !guessed) || t + remainder >= end) return false;
  return (isEvent && noisy && gap + remainder < noisyRemainder * (t - begin_)) ||
         (series.shrinking >= many && remainder < manyRemainder * (t - begin_));
}

std::optional<double> Accumulation::period(int row) const {
  const auto found = series_.find(row);
  return found != series_.end() ? found->second.gap : std::nullopt;
}

Verdict accumulatesAt(double t, const std::string& what) {
  return {
      Status::Singular,
      concat("Events accumulate at t = ", t, ": ", what,
             " comes back faster than any step can follow. The model has to say what happens then, as a "
             "ball that comes to rest needs a discrete value for lying still. The part before is returned.")};
}

}  // namespace LSCM::Details
