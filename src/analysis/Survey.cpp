#include "analysis/Survey.hpp"

#include <array>
#include <utility>

#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

/// Ratios of determinants stop at the exponential of this, short of overflow.
constexpr double largestLogRatio = 600;
/// A dip is searched if the determinant is so many times larger on one side.
constexpr double leastDipRatio = 3;
/// The search narrows to this fraction of the dip. It gives up where log |det| varies by less than `flatDip`,
/// and has found a zero if that has fallen by `singularDip`.
constexpr double dipResolution = 1e-7;
constexpr double flatDip = 0.3;
constexpr double singularDip = 10;
constexpr double goldenSection = 0.382;
/// Over so many bisections towards a simple zero, log |det| falls by about 17. At a jump it changes by less
/// than `mostJumpChange`.
constexpr int bisections = 24;
constexpr double mostJumpChange = 8;
/// Fractions of a stretch at which it is sampled. They are not round, since singular points often are.
constexpr std::array typicalPlaces{0.4472, 0.2887, 0.7746};
constexpr double placeAfterBreak = 0.437;
/// Even samples move by up to this fraction of their spacing, for the same reason.
constexpr double sampleJitter = 0.3;
constexpr int mostSampledBreaks = 64;

/// Whether the determinant's magnitude is least in the middle, and as clearly as it would be near a double
/// zero.
bool dips(const Sighting& a, const Sighting& b, const Sighting& c) {
  const double left =
      std::exp(std::min(largestLogRatio, a.structure.logDeterminant - b.structure.logDeterminant));
  const double right =
      std::exp(std::min(largestLogRatio, c.structure.logDeterminant - b.structure.logDeterminant));
  return left >= 1 && right >= 1 && std::max(left, right) > leastDipRatio;
}

/// Follows a dip of the determinant by golden sections, for as long as it keeps falling.
std::optional<double> searchDip(Analyser& analyser, Sighting a, Sighting b, Sighting c) {
  const double level = std::min(a.structure.logDeterminant, c.structure.logDeterminant);
  const double span = c.t - a.t;
  while (c.t - a.t > dipResolution * span) {
    if (std::max(a.structure.logDeterminant, c.structure.logDeterminant) <
        b.structure.logDeterminant + flatDip)
      return std::nullopt;
    const bool right = c.t - b.t > b.t - a.t;
    const double t = b.t + goldenSection * (right ? c.t - b.t : a.t - b.t);
    const std::optional<Structure> structure = analyser.at(t, b.structure);
    if (!structure || t == b.t) return std::nullopt;
    if (!structure->isLike(b.structure)) return t;
    Sighting next{t, *structure};
    if (structure->sign != b.structure.sign) return singularBetween(analyser, a, next);
    if (structure->logDeterminant < b.structure.logDeterminant) {
      (right ? a : c) = std::exchange(b, next);
    } else {
      (right ? c : a) = next;
    }
  }
  return b.structure.logDeterminant < level - singularDip ? std::optional(b.t) : std::nullopt;
}

}  // namespace

std::optional<double> singularBetween(Analyser& analyser, const Sighting& first, const Sighting& second) {
  const auto agrees = [&first](const Structure& other) {
    return other.isLike(first.structure) && other.sign == first.structure.sign;
  };
  if (agrees(second.structure)) return std::nullopt;
  Sighting low = first;
  Sighting high = second;
  for (int count = 0; count < bisections; ++count) {
    const double t = (low.t + high.t) / 2;
    const std::optional<Structure> structure = analyser.at(t, first.structure);
    if (!structure) return t;
    (agrees(*structure) ? low : high) = {t, *structure};
  }
  // A coefficient that jumps across zero changes the sign too, but leaves the determinant's size alone.
  const double change = low.structure.logDeterminant -
                        std::max(first.structure.logDeterminant, second.structure.logDeterminant);
  const bool jumps = high.structure.isLike(first.structure) && std::abs(change) < mostJumpChange;
  return jumps ? std::nullopt : std::optional(high.t);
}

std::optional<Structure> typicalStructure(Analyser& analyser, double begin, double end) {
  std::optional<Structure> found;
  for (const double place : typicalPlaces) {
    std::optional<Structure> structure = analyser.at(begin + place * (end - begin));
    if (structure && structure->regular && !structure->rankChanges && !structure->close) return structure;
    if (structure && !(found && found->regular)) found = structure;
  }
  return found;
}

Survey survey(Analyser& analyser, double begin, double end, int samples) {
  Survey result{typicalStructure(analyser, begin, end), {}, {}};
  if (!result.isRegular()) return result;
  std::vector<double> times{begin, end};
  for (int i = 0; i + 2 < samples; ++i)
    times.push_back(begin + (end - begin) * (i + 0.5 + sampleJitter * noise(i)) / (samples - 2));
  const std::vector<double>& breaks = analyser.problem().breakpoints;
  const int stride = length(breaks) / mostSampledBreaks + 1;
  for (int i = 0; i < length(breaks) && breaks[i] < end; i += stride)
    times.push_back(breaks[i] +
                    placeAfterBreak *
                        (std::min(i + 1 < length(breaks) ? breaks[i + 1] : end, end) - breaks[i]));
  std::sort(times.begin(), times.end());

  std::vector<Sighting> seen;
  for (int i = 0; i < length(times) && !result.singularAt; ++i) {
    const double t = times[i];
    if (analyser.problem().singularEndAt(t) != nullptr) continue;
    const std::optional<Structure> structure = analyser.at(t, *result.structure);
    if (!structure) continue;
    if (structure->close && t != begin && t != end) result.closeAt = t;
    if (seen.empty() && !structure->isLike(*result.structure)) {
      if (!structure->regular || structure->rankChanges) {
        result.singularAt = begin;
        break;
      }
      result.structure = structure;
    }
    seen.push_back({t, *structure});
    const std::size_t n = seen.size();
    if (n > 1) result.singularAt = singularBetween(analyser, seen[n - 2], seen[n - 1]);
    if (n > 2 && !result.singularAt && dips(seen[n - 3], seen[n - 2], seen[n - 1]))
      result.singularAt = searchDip(analyser, seen[n - 3], seen[n - 2], seen[n - 1]);
  }
  return result;
}

}  // namespace LSCM::Details
