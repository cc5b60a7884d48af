#pragma once

#include <string>
#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// Radau is Radau IIA, whose last node is 1. Open uniform nodes are the midpoints of equal parts.
enum class NodeFamily { Gauss, Radau, Lobatto, Chebyshev, Uniform, OpenUniform };

/// In the order of the enumeration.
std::vector<std::string> nodeFamilyNames();

/// Rising nodes in [0, 1], with the weights of the interpolatory quadrature rule on them.
struct Rule {
  std::vector<Extended> nodes;
  std::vector<Extended> weights;
  /// Whether the rule is exact for the square of every polynomial that the nodes interpolate.
  bool integratesSquares = false;
};

/// Lobatto and uniform nodes include both ends, so there are at least two.
Rule makeRule(NodeFamily family, int count);
/// Throws unless the nodes rise within [0, 1].
Rule makeRule(const std::vector<double>& nodes);

}  // namespace LSCM::Details
