#pragma once

#include <vector>

#include "base/Matrix.hpp"

namespace LSCM::Details {

enum class NodeFamily { Gauss, Radau, Lobatto };

/// Rising nodes in [0, 1], with the weights of the interpolatory quadrature rule on them.
struct Rule {
  std::vector<Extended> nodes;
  std::vector<Extended> weights;
  /// Whether the rule is exact for the square of every polynomial that the nodes interpolate.
  bool integratesSquares = false;
};

/// Radau means Radau IIA, whose last node is 1. Lobatto needs two nodes.
Rule makeRule(NodeFamily family, int count);

/// The matrix with entries sqrt(2l + 1) P_l(nodes[i]). Its inverse maps values at the nodes to coefficients
/// whose Euclidean norm is the L2 norm of the interpolant.
ExtendedMatrix vandermonde(const std::vector<Extended>& nodes);

}  // namespace LSCM::Details
