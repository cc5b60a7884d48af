#pragma once

#include <complex>
#include <cstddef>
#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// A small dense matrix, stored by columns. The factorisations below keep Eigen behind one source file.
template <class Real>
class Dense {
 public:
  Dense() = default;
  Dense(int rows, int columns)
      : rows_(rows), columns_(columns), entries_(static_cast<std::size_t>(rows) * columns) {}

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  bool empty() const { return entries_.empty(); }
  Real& operator()(int i, int j) { return entries_[static_cast<std::size_t>(j) * rows_ + i]; }
  const Real& operator()(int i, int j) const { return entries_[static_cast<std::size_t>(j) * rows_ + i]; }
  Real* data() { return entries_.data(); }
  const Real* data() const { return entries_.data(); }

 private:
  int rows_ = 0;
  int columns_ = 0;
  std::vector<Real> entries_;
};

using Matrix = Dense<double>;
using ExtendedMatrix = Dense<Extended>;

template <class Real>
Dense<Real> operator*(const Dense<Real>& a, const Dense<Real>& b) {
  Dense<Real> product(a.rows(), b.columns());
  for (int j = 0; j < b.columns(); ++j)
    for (int l = 0; l < a.columns(); ++l)
      for (int i = 0; i < a.rows(); ++i) product(i, j) += a(i, l) * b(l, j);
  return product;
}

Matrix toDouble(const ExtendedMatrix& a);
/// Those of a singular matrix are not finite.
ExtendedMatrix inverse(const ExtendedMatrix& a);
Matrix inverse(const Matrix& a);
/// With zeros for the entries that are only rounding errors: those change when the last digits of A do.
Matrix trustedInverse(Matrix a);

/// Whether the trace of |A^-1| |A|, which does not depend on the units, leaves no doubt that A is regular.
bool isClearlyRegular(const Matrix& a, const Matrix& inverted);

struct SingularValues {
  std::vector<double> values;  ///< one per column, falling; a wide matrix ends in zeros
  Matrix right;                ///< the right singular vectors, as columns
};
SingularValues singularValues(const Matrix& a);

/// A = V L V^-1, where L is diagonal but for a block [a b; -b a] for each pair of eigenvalues a +- ib.
struct Eigenbasis {
  Matrix vectors;
  Matrix blocks;
};
Eigenbasis eigenbasis(const Matrix& a);
/// There are none if they cannot be found.
std::vector<std::complex<double>> eigenvalues(const Matrix& a);

/// 0 for a singular matrix, or one that is not finite.
int signOfDeterminant(const Matrix& a);

/// A square matrix with the same eigenvalues, whose rows and columns have alike norms (Osborne's balancing).
Matrix balanced(Matrix a);

/// Of the eigenvalues of a square matrix, less their rounding error. It is 0 if they cannot be found.
double largestRealPart(const Matrix& a);

}  // namespace LSCM::Details
