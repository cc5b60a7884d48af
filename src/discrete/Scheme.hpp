#pragma once

#include <memory>
#include <vector>

#include "base/Matrix.hpp"
#include "discrete/Space.hpp"
#include "polynomial/Nodes.hpp"

namespace LSCM::Details {

/// How the residuals w at an interval's nodes make up its share h |L w|^2 of the functional.
enum class Functional {
  Interpolation,  ///< the L2 norm of their interpolant
  Quadrature,     ///< the nodes' quadrature rule
  Collocation     ///< their mean square
};

/// Everything about the discretisation that is the same on every interval.
struct Scheme {
  Scheme(std::shared_ptr<const Space> space, Rule rule, Functional functional);

  int nodes() const { return length(rule.nodes); }

  std::shared_ptr<const Space> space;
  Rule rule;
  Functional functional;
  /// L is `mixing`, if that is not empty, times the diagonal matrix `nodeWeights`.
  std::vector<double> nodeWeights;
  Matrix mixing;
  /// Entry (i, l) is P_l at node i, and its integral from 0 to node i.
  ExtendedMatrix legendre;
  ExtendedMatrix integrals;
};

}  // namespace LSCM::Details
