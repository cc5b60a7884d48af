#include "base/Matrix.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>
#include <algorithm>
#include <array>
#include <cmath>

#include "base/Clones.hpp"
#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

template <class Real>
Dense<Real> inverseOf(const Dense<Real>& a) {
  using Full = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic>;
  Dense<Real> result(a.rows(), a.rows());
  Eigen::Map<Full>(result.data(), a.rows(), a.rows()) =
      Eigen::PartialPivLU<Full>(Eigen::Map<const Full>(a.data(), a.rows(), a.rows())).inverse();
  return result;
}

/// Up to this size Eigen's blocked solve spends more on packing than on arithmetic.
constexpr int mostTiny = 12;

/// Gaussian elimination with partial pivoting, on the rows of [A I] at once.
LSCM_CLONED void invertTiny(const double* a, int n, double* result) {
  std::array<std::array<double, 2 * mostTiny>, mostTiny> rows;
  for (int i = 0; i < n; ++i) {
    rows[i].fill(0);
    for (int j = 0; j < n; ++j) rows[i][j] = a[j * n + i];
    rows[i][mostTiny + i] = 1;
  }
  const auto subtract = [&rows](int to, double factor, int from, int first) {
    const double* __restrict const source = rows[from].data();
    double* __restrict const target = rows[to].data();
    for (int j = first; j < 2 * mostTiny; ++j) target[j] -= factor * source[j];
  };
  for (int k = 0; k < n; ++k) {
    int best = k;
    for (int i = k + 1; i < n; ++i) best = std::abs(rows[i][k]) > std::abs(rows[best][k]) ? i : best;
    if (best != k) std::swap(rows[k], rows[best]);
    for (int i = k + 1; i < n; ++i)
      if (rows[i][k] != 0) subtract(i, rows[i][k] / rows[k][k], k, 0);
  }
  for (int k = n - 1; k >= 0; --k) {
    const double reciprocal = 1 / rows[k][k];
    for (int j = mostTiny; j < 2 * mostTiny; ++j) rows[k][j] *= reciprocal;
    for (int i = 0; i < k; ++i) subtract(i, rows[i][k], k, mostTiny);
    for (int j = 0; j < n; ++j) result[j * n + k] = rows[k][mostTiny + j];
  }
}

}  // namespace

Matrix toDouble(const ExtendedMatrix& a) {
  Matrix result(a.rows(), a.columns());
  for (int j = 0; j < a.columns(); ++j)
    for (int i = 0; i < a.rows(); ++i) result(i, j) = static_cast<double>(a(i, j));
  return result;
}

ExtendedMatrix inverse(const ExtendedMatrix& a) { return inverseOf(a); }

Matrix inverse(const Matrix& a) {
  if (a.rows() > mostTiny) return inverseOf(a);
  Matrix result(a.rows(), a.rows());
  invertTiny(a.data(), a.rows(), result.data());
  return result;
}

Matrix trustedInverse(Matrix a) {
  constexpr double shake = 16 * epsilon;
  constexpr double mostChange = 1e-3;
  Matrix result = inverse(a);
  const int entries = a.rows() * a.rows();
  for (int i = 0; i < entries; ++i) a.data()[i] *= 1 + shake * noise(i);
  a = inverse(a);
  for (int i = 0; i < entries; ++i) {
    if (std::abs(a.data()[i] - result.data()[i]) > mostChange * std::abs(result.data()[i]))
      result.data()[i] = 0;
  }
  return result;
}

bool isClearlyRegular(const Matrix& a, const Matrix& inverted) {
  constexpr double mostTrace = 1e6;
  double trace = 0;
  for (int i = 0; i < a.rows(); ++i)
    for (int j = 0; j < a.rows(); ++j) trace += std::abs(inverted(j, i) * a(i, j));
  return trace < mostTrace;
}

SingularValues singularValues(const Matrix& a) {
  const int n = a.columns();
  SingularValues result{std::vector<double>(n), Matrix(n, n)};
  if (n == 0) return result;
  Eigen::MatrixXd tall = Eigen::MatrixXd::Zero(std::max(a.rows(), n), n);
  tall.topRows(a.rows()) = Eigen::Map<const Eigen::MatrixXd>(a.data(), a.rows(), n);
  const Eigen::JacobiSVD<Eigen::MatrixXd, Eigen::HouseholderQRPreconditioner> svd(tall, Eigen::ComputeFullV);
  std::copy_n(svd.singularValues().data(), n, result.values.begin());
  std::copy_n(svd.matrixV().data(), n * n, result.right.data());
  return result;
}

Matrix balanced(Matrix a) {
  Eigen::Map<Eigen::MatrixXd> own(a.data(), a.rows(), a.columns());
  // An entry that lies on no cycle does not change the eigenvalues.
  constexpr int sweeps = 20;
  const Eigen::VectorXd diagonal = own.diagonal();
  own.diagonal().setZero();
  for (int count = 0; count < sweeps * a.rows(); ++count) {
    const int i = count % a.rows();
    const double factor = std::sqrt(own.row(i).lpNorm<1>() / own.col(i).lpNorm<1>());
    own.col(i) *= std::isnormal(factor) ? factor : 0;
    own.row(i) *= std::isnormal(factor) ? 1 / factor : 0;
  }
  own.diagonal() = diagonal;
  return a;
}

std::vector<std::complex<double>> eigenvalues(const Matrix& a) {
  const Eigen::Map<const Eigen::MatrixXd> own(a.data(), a.rows(), a.columns());
  if (!own.allFinite()) return {};
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(own, false);
  if (solver.info() != Eigen::Success) return {};
  return {solver.eigenvalues().data(), solver.eigenvalues().data() + a.rows()};
}

Eigenbasis eigenbasis(const Matrix& a) {
  const int n = a.rows();
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(Eigen::Map<const Eigen::MatrixXd>(a.data(), n, n));
  Eigenbasis result{Matrix(n, n), Matrix(n, n)};
  Eigen::Map<Eigen::MatrixXd>(result.vectors.data(), n, n) = solver.pseudoEigenvectors();
  Eigen::Map<Eigen::MatrixXd>(result.blocks.data(), n, n) = solver.pseudoEigenvalueMatrix();
  return result;
}

int signOfDeterminant(const Matrix& a) {
  const Eigen::PartialPivLU<Eigen::MatrixXd> lu(
      Eigen::Map<const Eigen::MatrixXd>(a.data(), a.rows(), a.rows()));
  auto sign = static_cast<int>(lu.permutationP().determinant());
  for (const double pivot : lu.matrixLU().diagonal()) sign *= pivot > 0 ? 1 : pivot < 0 ? -1 : 0;
  return sign;
}

double largestRealPart(const Matrix& a) {
  constexpr double relativeRounding = 1e-13;
  const std::vector<std::complex<double>> all = eigenvalues(a);
  double largest = -infinity;
  for (const std::complex<double>& value : all) largest = std::max(largest, value.real());
  return all.empty()
             ? 0
             : largest - relativeRounding *
                             Eigen::Map<const Eigen::MatrixXd>(a.data(), a.rows(), a.columns()).norm();
}

}  // namespace LSCM::Details
