#pragma once

#include <qd/dd_real.h>

#include <type_traits>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// The sum of two doubles, which has about 32 digits.
using Quadruple = dd_real;
constexpr double quadrupleEpsilon = epsilon * epsilon;

inline double nearestDouble(Extended value) { return static_cast<double>(value); }
inline double nearestDouble(double value) { return value; }
inline double nearestDouble(const Quadruple& value) { return to_double(value); }

/// A number in any of the three precisions.
template <class Real>
Real convertedTo(Extended value) {
  const auto high = static_cast<double>(value);
  if constexpr (std::is_same_v<Real, Quadruple>) {
    return {high, std::isfinite(high) ? static_cast<double>(value - high) : 0};
  } else {
    return static_cast<Real>(value);
  }
}

}  // namespace LSCM::Details
