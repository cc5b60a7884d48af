#include "base/Matrix.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <Eigen/SVD>
#include <algorithm>
#include <cmath>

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

}  // namespace

Matrix toDouble(const ExtendedMatrix& a) {
  Matrix result(a.rows(), a.columns());
  for (int j = 0; j < a.columns(); ++j)
    for (int i = 0; i < a.rows(); ++i) result(i, j) = static_cast<double>(a(i, j));
  return result;
}

ExtendedMatrix inverse(const ExtendedMatrix& a) { return inverseOf(a); }
Matrix inverse(const Matrix& a) { return inverseOf(a); }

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

std::vector<double> realParts(const Matrix& a) {
  Eigen::MatrixXd own = Eigen::Map<const Eigen::MatrixXd>(a.data(), a.rows(), a.columns());
  // Osborne's balancing. An entry that lies on no cycle does not change the eigenvalues.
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
  if (!own.allFinite()) return {};
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(own, false);
  if (solver.info() != Eigen::Success) return {};
  const Eigen::VectorXd parts = solver.eigenvalues().real();
  return {parts.data(), parts.data() + parts.size()};
}

double largestRealPart(const Matrix& a) {
  const Eigen::MatrixXd own = Eigen::Map<const Eigen::MatrixXd>(a.data(), a.rows(), a.columns());
  if (!own.allFinite()) return 0;
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(own, false);
  return solver.info() == Eigen::Success ? solver.eigenvalues().real().maxCoeff() - 1e-13 * own.norm() : 0;
}

}  // namespace LSCM::Details
