#pragma once

#include <algorithm>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// What one interval shows of its own error. All numbers are relative to the unknowns' sizes.
struct LocalError {
  /// Within this factor of the floor, a residual cannot be told from rounding errors.
  static constexpr double floorMargin = 4;

  double tail = 0;      ///< of the last coefficients
  double residual = 0;  ///< at the nodes; also at the ends and between nodes, where an input may jump
  double floor = 0;     ///< the residual that rounding alone leaves

  double size() const { return worst(tail, residual); }
  /// Above 1, a shorter interval is needed and would help. With the residual at its floor the tail is
  /// amplified rounding error, which a shorter interval only raises.
  double ratio(double tolerance) const {
    return std::min(size() / tolerance, residual / (floorMargin * floor));
  }
  bool isAtFloor() const { return residual <= floor; }
  bool isNoisy(double tolerance) const { return isAtFloor() && tail > tolerance; }
};

/// The tail at this degree, where term(l) is the relative size of the term with the l-th coefficient. Each
/// differentiation that leads to an unknown costs it a degree, so at higher index its very last coefficients
/// are zero, and the error shows in those before.
template <class Term>
double tailOf(int degree, int index, const Term& term) {
  // The usual ratio of neighbouring terms on an interval that meets a tolerance.
  constexpr double decay = 0.3;
  double tail = 0;
  double discount = 1;
  for (int back = 1; back <= std::min(degree, std::max(2, index)); ++back, discount *= decay)
    tail = worst(tail, discount * term(degree - back));
  return tail;
}

}  // namespace LSCM::Details
