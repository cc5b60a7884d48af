#pragma once

#include <LSCM.hpp>
#include <array>
#include <cmath>

namespace Support {

/// The pendulum of index 3 with a sideways force, let go from the horizontal.
inline LSCM::Problem forcedPendulum(const double& force, LSCM::Interval interval = LSCM::Interval::from(0)) {
  LSCM::Problem problem({"x", "y", "u", "v", "tension"}, interval,
                        [&force](auto /*t*/, auto x, auto dx, auto f) {
                          f[0] = dx[0] - x[2];
                          f[1] = dx[1] - x[3];
                          f[2] = dx[2] + x[4] * x[0] - force;
                          f[3] = dx[3] + x[4] * x[1] + 9.81;
                          f[4] = x[0] * x[0] + x[1] * x[1] - 1;
                        });
  return problem.fix("y", 0, 0).fix("v", 0, 0).guess("x", 1);
}

/// The same in its angle, by the classical Runge-Kutta method with steps of at most 2e-4.
struct PendulumByAngle {
  using Real = long double;
  Real t = 0;
  Real angle = std::acos(Real(0));
  Real rate = 0;

  void advanceTo(Real end, Real force) {
    const int steps = static_cast<int>(std::ceil((end - t) / 2e-4L));
    const auto acceleration = [force](Real a) { return force * std::cos(a) - 9.81 * std::sin(a); };
    for (int i = 0; i < steps; ++i) {
      const Real h = (end - t) / steps;
      const Real k1 = acceleration(angle);
      const Real k2 = acceleration(angle + h / 2 * rate);
      const Real k3 = acceleration(angle + h / 2 * (rate + h / 2 * k1));
      const Real k4 = acceleration(angle + h * (rate + h / 2 * k2));
      angle += h * (rate + h / 6 * (k1 + k2 + k3));
      rate += h / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
    }
    t = end;
  }

  /// The largest |error| / (1 + |value|) of a state, tension included.
  double errorOf(const LSCM::State& state, Real force) const {
    const Real s = std::sin(angle);
    const Real c = std::cos(angle);
    const std::array<Real, 5> right{s, -c, c * rate, s * rate, rate * rate + 9.81 * c + force * s};
    Real error = 0;
    for (std::size_t j = 0; j < right.size(); ++j) {
      const Real own = std::abs(state.x[j] - right[j]) / (1 + std::abs(right[j]));
      error = own <= error ? error : own;
    }
    return static_cast<double>(error);
  }
};

}  // namespace Support
