#include "solve/shifted/Pace.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

/// h' = safety h (tolerance / error)^(1 / order), within bounds.
constexpr double safety = 0.87;
constexpr double mostGrowth = 4;
constexpr double leastCut = 0.1;
constexpr double cutAfterFailure = 0.3;
/// The last few steps before a stop are made equal, and may be stretched so much.
constexpr double evenedSteps = 4;
constexpr double stretch = 1.08;
/// While steps grow, new factors are made for steps this much longer.
constexpr double growingLead = 1.3;
/// A step is easy below this fraction of the error allowed.
constexpr double easyExcess = 0.1;

double lengthFactor(double excess, int order) { return safety * std::pow(excess, -1.0 / order); }

}  // namespace

double Pace::endOfStep(double t, double stop, double longest, bool isRetry, bool exact) const {
  const double wanted = std::min(width, longest);
  const double count = std::ceil((stop - t) / std::min(isRetry ? wanted : stretch * wanted, longest));
  if (count <= 1) return stop;
  return t + (count <= evenedSteps && !exact ? (stop - t) / count : wanted);
}

void Pace::accept(double length, double excess, int order, bool isRetry, bool noisy) {
  double factor = std::min(lengthFactor(excess, order), isRetry ? 1 : mostGrowth);
  // A longer step rounds less.
  if (noisy && !isRetry) factor = std::max(factor, std::sqrt(2.0));
  const bool wasCut = !isRetry && length < width && factor >= mostGrowth;
  width = std::max(factor * length, wasCut ? width : 0);
  growing = factor > growingLead;
}

void Pace::reject(double length, double excess, int order) {
  growing = false;
  width =
      length * (std::isfinite(excess) ? std::max(lengthFactor(excess, order), leastCut) : cutAfterFailure);
}

double Pace::lead() const { return growing ? growingLead : 1; }

bool Pace::isEasy(double excess) { return excess < easyExcess; }

}  // namespace LSCM::Details
