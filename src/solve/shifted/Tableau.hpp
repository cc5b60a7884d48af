#pragma once

#include <vector>

#include "base/Matrix.hpp"

namespace LSCM::Details {

/// Polynomials of degree N on [0, 1], held by their values at 0 and at the N nodes of Radau IIA. Each matrix
/// acts from the right on columns of such values.
class Tableau {
 public:
  /// It lasts for the program.
  static const Tableau& of(int degree);

  int degree() const { return length(nodes_); }
  const std::vector<double>& nodes() const { return nodes_; }
  /// 0, and the nodes.
  const std::vector<double>& points() const { return points_; }

  /// To the values, or the derivatives by tau, at any places.
  Matrix valuesAt(const std::vector<double>& places) const;
  Matrix slopesAt(const std::vector<double>& places) const;
  /// From the N values at the nodes alone, by the polynomial of degree N - 1.
  Matrix interpolationAt(const std::vector<double>& places) const;
  /// To the coefficients of the shifted Legendre polynomials.
  const Matrix& legendre() const { return legendre_; }

  /// D, from the values at the nodes to the derivatives there, for the value 0 at 0.
  const Matrix& differentiation() const { return differentiation_; }
  /// The geometric mean gamma of the magnitudes of D's eigenvalues.
  double shift() const { return shift_; }
  /// 2 g (D + g)^-1.
  Matrix centring(double g) const;

 private:
  explicit Tableau(int degree);

  std::vector<double> nodes_;
  std::vector<double> points_;
  ExtendedMatrix coefficients_;
  Matrix legendre_;
  Matrix differentiation_;
  double shift_;
};

/// From values at distinct points to those of their interpolant at the places.
Matrix lagrange(const std::vector<double>& points, const std::vector<double>& places);

Matrix scaled(Matrix m, double factor);
Matrix transposed(const Matrix& m);
/// Its rows from `first` on.
Matrix rowsFrom(const Matrix& m, int first);

}  // namespace LSCM::Details
