#pragma once

#include <limits>

namespace LSCM::Details {

using Extended = long double;

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr Extended pi = 3.141592653589793238462643383279502884L;

/// The size of a container as the int that indices inside a block have.
template <class Container>
int length(const Container& container) {
  return static_cast<int>(container.size());
}

constexpr int roundUp(int value, int multiple) { return (value + multiple - 1) / multiple * multiple; }

/// A maximum that keeps a NaN, so that it cannot pass for a small number.
template <class Real>
constexpr Real worst(Real a, Real b) {
  return b > a || b != b ? b : a;  // NOLINT(misc-redundant-expression)
}

}  // namespace LSCM::Details
