#include "analysis/Survey.hpp"

#include <utility>

#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

/// Whether the determinant's magnitude is least in the middle, and as clearly as it would be near a double
/// zero.
bool dips(const Sighting& a, const Sighting& b, const Sighting& c) {
  const double left = std::exp(std::min(600.0, a.structure.logDeterminant - b.structure.logDeterminant));
  const double right = std::exp(std::min(600.0, c.structure.logDeterminant - b.structure.logDeterminant));
  return left >= 1 && right >= 1 && std::max(left, right) > 3;
}

/// Follows a dip of the determinant by golden sections, for as long as it keeps falling.
std::optional<double> searchDip(Analyser& analyser, Sighting a, Sighting b, Sighting c) {
  const double level = std::min(a.structure.logDeterminant, c.structure.logDeterminant);
  const double span = c.t - a.t;
  while (c.t - a.t > 1e-7 * span) {
    if (std::max(a.structure.logDeterminant, c.structure.logDeterminant) < b.structure.logDeterminant + 0.3)
      return std::nullopt;
    const bool right = c.t - b.t > b.t - a.t;
    const double t = b.t + 0.382 * (right ? c.t - b.t : a.t - b.t);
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
  return b.structure.logDeterminant < level - 10 ? std::optional(b.t) : std::nullopt;
}

}  // namespace

std::optional<double> singularBetween(Analyser& analyser, const Sighting& first, const Sighting& second) {
  const auto agrees = [&first](const Structure& other) {
    return other.isLike(first.structure) && other.sign == first.structure.sign;
  };
  if (agrees(second.structure)) return std::nullopt;
  Sighting low = first;
  Sighting high = second;
  for (int count = 0; count < 24; ++count) {
    const double t = (low.t + high.t) / 2;
    const std::optional<Structure> structure = analyser.at(t, first.structure);
    if (!structure) return t;
    (agrees(*structure) ? low : high) = {t, *structure};
  }
  // A coefficient that jumps across zero changes the sign too, but leaves the determinant's size alone.
  const double change = low.structure.logDeterminant -
                        std::max(first.structure.logDeterminant, second.structure.logDeterminant);
  const bool jumps = high.structure.isLike(first.structure) && std::abs(change) < 8;
  return jumps ? std::nullopt : std::optional(high.t);
}

std::optional<Structure> typicalStructure(Analyser& analyser, double begin, double end) {
  std::optional<Structure> found;
  for (const double place : {0.4472, 0.2887, 0.7746}) {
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
    times.push_back(begin + (end - begin) * (i + 0.5 + 0.3 * noise(i)) / (samples - 2));
  const std::vector<double>& breaks = analyser.problem().breakpoints;
  const int stride = length(breaks) / 64 + 1;
  for (int i = 0; i < length(breaks) && breaks[i] < end; i += stride)
    times.push_back(breaks[i] +
                    0.437 * (std::min(i + 1 < length(breaks) ? breaks[i + 1] : end, end) - breaks[i]));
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
