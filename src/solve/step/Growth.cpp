#include "solve/step/Growth.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

/// An unknown below this many absolute tolerances has too few correct digits to be amplified.
constexpr double faintTolerances = 100;
/// A polynomial of degree N follows exp(rate t) for about N / rate. A step beyond the first fraction of that
/// damps the growth, and one within the second follows it well.
constexpr double dampingReach = 0.75;
constexpr double safeReach = 0.25;
/// An amplification above e^7, about a thousand, uses up the margin of the local tolerance.
constexpr double harmlessExponent = 7;
/// The absolute tolerances fall by the amplification and a margin: by at least so much that a run cannot hide
/// it again, and by no more than the QR's squares can hold.
constexpr double floorMargin = 1e-3;
constexpr double mildestFactor = 1e-9;
constexpr double strongestFactor = 1e-40;

/// The fastest growth of the ordinary equation that the free unknowns obey, with its coefficients frozen.
double growthRate(const Structure& structure) {
  const std::vector<int>& free = structure.free;
  Matrix flow(length(free), length(free));
  for (int j = 0; j < length(free); ++j)
    for (int i = 0; i < length(free); ++i)
      flow(i, j) =
          structure.slopes(free[i], j).value() * structure.scales[free[j]] / structure.scales[free[i]];
  return largestRealPart(flow);
}

}  // namespace

void Growth::see(const Structure& structure, const Step& step, const Context& context) {
  std::vector<double> magnitudes(step.space->unknowns());
  for (const int j : structure.free) magnitudes[j] = step.space->magnitude(step.coefficients.data(), j);
  see({step.begin, step.end, step.space->degree()},
      structure.regular && !structure.free.empty() ? growthRate(structure) : 0, structure.free, magnitudes,
      context);
}

void Growth::see(const Sample& step, double rate, const std::vector<int>& free,
                 const std::vector<double>& magnitudes, const Context& context) {
  const double span = std::max(0.0, step.end - std::max(seen_, context.problem.begin));
  seen_ = step.end;
  if (!(rate > 0)) return;

  const std::vector<double> floors = context.floors();
  const bool faint = std::any_of(free.begin(), free.end(), [&](int j) {
    const double size = magnitudes[j];
    return size > 0 && size < faintTolerances * context.options.relativeTolerance * floors[j];
  });
  const double reach = step.degree / rate;
  const bool damped = step.end - step.begin > dampingReach * reach;
  if (damped) longestStep_ = std::min(longestStep_, safeReach * reach);
  if (damped || faint) exponent_ += rate * span;
}

bool Growth::isHidden() const { return longestStep_ < infinity || exponent_ > harmlessExponent; }

double Growth::floorFactor() const {
  return std::clamp(floorMargin * std::exp(-exponent_), strongestFactor, mildestFactor);
}

}  // namespace LSCM::Details
