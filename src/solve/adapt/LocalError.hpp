#pragma once

#include <algorithm>
#include <optional>
#include <vector>

#include "solve/Discretisation.hpp"

namespace LSCM::Details {

/// What one interval shows of its own error. All numbers are relative to the unknowns' sizes.
struct LocalError {
  double tail = 0;      ///< of the last coefficients
  double residual = 0;  ///< at the nodes; also at the ends and between nodes, where an input may jump
  double floor = 0;     ///< the residual that rounding alone leaves
  bool edgy = false;    ///< the residual away from the nodes is far above that at them

  double size() const { return worst(tail, residual); }
  /// Above 1, a shorter interval is needed and would help. With the residual at its floor the tail is
  /// amplified rounding error, which a shorter interval only raises.
  double ratio(double tolerance) const { return std::min(size() / tolerance, residual / (4 * floor)); }
  bool isNoisy(double tolerance) const { return residual <= floor && tail > tolerance; }
};

/// For this rank's intervals. Collective: it sets the discretisation's residual at x, and may take new
/// weights.
std::vector<LocalError> localErrors(Discretisation& discretisation, const Piecewise& x, int index,
                                    Precision precision);

/// A time inside a local interval at which the equations jump, with x held at its value in the middle.
std::optional<double> findJump(const Collocation& collocation, const Piecewise& x, int interval);

/// Raises errors[j] to the relative difference in unknown j between two functions on one interval, of which
/// the second has the higher degree.
void compareInterval(const Space& space, const double* c, const Space& richer, const double* better,
                     const std::vector<double>& floors, std::vector<double>& errors);

}  // namespace LSCM::Details
