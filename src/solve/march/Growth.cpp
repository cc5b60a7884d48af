#include "solve/march/Growth.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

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

void Growth::see(const Structure& structure, const Space& space, const Step& step, const Context& context) {
  const double span = step.end - std::max(seen_, context.problem.begin);
  seen_ = step.end;
  if (!structure.regular || structure.free.empty()) return;
  const double rate = growthRate(structure);
  if (!(rate > 0)) return;

  const std::vector<double> floors = context.floors();
  const bool faint = std::any_of(structure.free.begin(), structure.free.end(), [&](int j) {
    const double size = space.magnitude(step.coefficients.data(), j);
    return size > 0 && size < 100 * context.options.relativeTolerance * floors[j];
  });
  // A polynomial of degree N follows exp(rate t) for about N / rate.
  const double reach = space.degree() / rate;
  const bool damped = step.end - step.begin > 0.75 * reach;
  if (damped) longestStep_ = std::min(longestStep_, 0.25 * reach);
  if (damped || faint) exponent_ += rate * span;
}

double Growth::floorFactor() const { return std::clamp(1e-3 * std::exp(-exponent_), 1e-40, 1e-9); }

}  // namespace LSCM::Details
