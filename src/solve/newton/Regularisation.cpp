#include "solve/newton/Regularisation.hpp"

#include <cmath>
#include <stdexcept>

#include "base/Failure.hpp"
#include "solve/setup/Discretisation.hpp"

namespace LSCM::Details {
namespace {

// The rows of the equations have unit size, so the damping is absolute. Below the least, its rows are lost in
// rounding; above the most, steps vanish.
constexpr double firstDamping = 1e-2;
constexpr double leastDamping = 1e-13;
constexpr double mostDamping = 1e3;
// Marquardt's rule, by the gain: the decrease of the squared residual over that which was predicted.
constexpr double acceptedGain = 0.01;
constexpr double fairGain = 0.25;
constexpr double goodGain = 0.7;
constexpr double goodDecrease = 8;
constexpr double increase = 5;
/// A step that could remove less than this fraction of the residual says nothing by its gain. If the damping
/// is also weak, x is a minimum.
constexpr double stationaryFraction = 1e-3;
constexpr double weakDamping = 1e-6;
/// Within this many units of rounding of its terms, the residual is zero.
constexpr double roundingUnits = 16;

}  // namespace

double regularise(const Context& context, const std::shared_ptr<const Mesh>& mesh, Piecewise& x,
                  int mostFactorisations, bool mayDrift) {
  Discretisation damped(context, mesh, x.space().degree(), Discretisation::Kind::Damped);
  double& damping = damped.collocation().weighting().damping;
  damping = firstDamping;
  double norm = infinity;
  Piecewise accepted = x;
  for (int count = 0; count < mostFactorisations && damping < mostDamping; ++count) {
    try {
      damped.factor(x);
      norm = damped.residualNorm();
      accepted = x;
      const Discretisation::Sizes sizes = damped.solve(x);
      if (count == 0 && !mayDrift && sizes.fitted <= roundingUnits * epsilon * norm) break;
      const bool stationary = sizes.fitted <= stationaryFraction * norm;
      if (norm <= roundingUnits * epsilon * damped.collocation().termNorm() ||
          (stationary && damping < weakDamping) || !std::isfinite(sizes.relative))
        break;
      x.add(damped.step());
      damped.evaluate(x, Precision::Working);
      const double gain = (norm * norm - std::pow(damped.residualNorm(), 2)) / (sizes.fitted * sizes.fitted);
      if (gain > acceptedGain || stationary) {
        const double decrease = gain > goodGain || stationary ? goodDecrease : gain > fairGain ? 2 : 1;
        damping = std::max(leastDamping, damping / decrease);
        continue;
      }
    } catch (const std::domain_error&) {
      if (norm == infinity) break;
    } catch (const Failure& failure) {
      if (failure.status != Status::Singular) break;
    }
    x = accepted;
    damping *= increase;
  }
  x = accepted;
  return norm;
}

}  // namespace LSCM::Details
