#pragma once

#include <vector>

#include "base/Matrix.hpp"

namespace LSCM::Details {

/// Polynomials on [0, 1] with a three-term recurrence: powers of tau, or shifted orthogonal ones.
enum class Polynomials { Legendre, Chebyshev, Monomial };

/// A basis p_0 ... p_(N-1) of the polynomials of degree below N on [0, 1], with their integrals from 0.
/// It is held and evaluated in double, so a badly conditioned representation shows as it would in practice.
class Basis {
 public:
  /// The first `size` polynomials of a family.
  Basis(Polynomials family, int size);
  /// The Runge-Kutta basis: the Lagrange polynomials of `nodes`, represented in a family.
  Basis(Polynomials representation, const std::vector<Extended>& nodes);

  int size() const { return coefficients_.columns(); }
  double value(int l, double tau) const;
  double integral(int l, double tau) const;
  /// Column l holds the Legendre coefficients of p_l.
  const ExtendedMatrix& toLegendre() const { return toLegendre_; }

 private:
  void complete();

  Polynomials family_;
  Matrix coefficients_;
  Matrix integrals_;
  ExtendedMatrix toLegendre_;
};

}  // namespace LSCM::Details
