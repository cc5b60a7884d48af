#pragma once

#include <vector>

#include "base/Matrix.hpp"

namespace LSCM::Details {

/// The inverse of the Vandermonde-like matrix V, whose entries are sqrt(2l + 1) P_l(nodes[i]). It maps values
/// at the nodes to coefficients whose Euclidean norm is the L2 norm of the interpolant. It is accurate
/// however badly V is conditioned, because it integrates the Lagrange polynomials.
ExtendedMatrix inverseVandermonde(const std::vector<Extended>& nodes);

/// The spectral condition number of V.
double vandermondeCondition(const std::vector<Extended>& nodes);

/// The maximum over [0, 1] of the sum of the Lagrange polynomials' magnitudes.
double lebesgueConstant(const std::vector<Extended>& nodes);

}  // namespace LSCM::Details
