#pragma once

#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// The shifted Legendre polynomials P_0 ... P_degree at tau, with P_l(1) = 1.
/// The recurrence runs on differences, from the nearer end, which keeps it accurate close to 0 and 1.
template <class Real>
void legendreValues(Real tau, int degree, Real* values) {
  const bool mirrored = tau < Real(0.5);
  const Real distance = Real(2) * (mirrored ? tau : Real(1) - tau);
  Real value = 1;
  Real difference = 0;
  values[0] = 1;
  for (int l = 0; l < degree; ++l) {
    difference = (Real(l) * difference - Real(2 * l + 1) * distance * value) / Real(l + 1);
    value += difference;
    values[l + 1] = mirrored && l % 2 == 0 ? -value : value;
  }
}

inline std::vector<Extended> legendreValues(Extended tau, int degree) {
  std::vector<Extended> values(degree + 1);
  legendreValues(tau, degree, values.data());
  return values;
}

/// The derivatives of P_0 ... P_(count-1), from their values.
template <class Real>
void legendreSlopes(const Real* values, int count, Real* slopes) {
  slopes[0] = 0;
  for (int l = 1; l < count; ++l) slopes[l] = Real(4 * l - 2) * values[l - 1] + (l > 1 ? slopes[l - 2] : 0);
}

/// The integral of P_l from 0 to tau for l >= 1, from the values up to l + 1. It vanishes at both ends.
template <class Real>
Real legendreIntegral(const Real* values, int l) {
  return (values[l + 1] - values[l - 1]) / Real(4 * l + 2);
}

}  // namespace LSCM::Details
