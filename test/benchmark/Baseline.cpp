#include "Baseline.hpp"

#include <Eigen/Dense>
#include <Eigen/Sparse>
#include <SuiteSparseQR.hpp>
#include <cmath>
#include <vector>

namespace Bench {
namespace {

using Long = SuiteSparse_long;
using Sparse = Eigen::SparseMatrix<double, Eigen::ColMajor, Long>;
constexpr int m = 7;
constexpr int k = 6;

/// The Legendre basis at the degree + 1 Gauss nodes of [0, 1].
struct Tables {
  explicit Tables(int degree)
      : nodes(degree + 1), roots(degree + 1), values(degree + 1, degree), integrals(degree + 1, degree) {
    const int count = degree + 1;
    for (int i = 0; i < count; ++i) {
      double z = -std::cos(M_PI * (i + 0.75) / (count + 0.5));
      double slope = 0;
      for (int step = 0; step < 5; ++step) {
        slope = count * (z * std::legendre(count, z) - std::legendre(degree, z)) / (z * z - 1);
        z -= std::legendre(count, z) / slope;
      }
      nodes[i] = (z + 1) / 2;
      roots[i] = 1 / std::sqrt((1 - z * z) * slope * slope);
      for (int l = 0; l < degree; ++l) {
        values(i, l) = std::legendre(l, z);
        integrals(i, l) =
            l == 0 ? nodes[i] : (std::legendre(l + 1, z) - std::legendre(l - 1, z)) / (4 * l + 2);
      }
    }
  }

  Eigen::VectorXd nodes;
  Eigen::VectorXd roots;  ///< of the weights
  Eigen::MatrixXd values;
  Eigen::MatrixXd integrals;
};

void coefficients(double t, Eigen::Matrix<double, m, m>& b, Eigen::Matrix<double, m, 1>& q) {
  const double s = std::sin(t);
  const double c = std::cos(t);
  b << 0, 0, 0, -1, 0, 0, 0,             //
      0, 0, 0, 0, -1, 0, 0,              //
      0, 0, 0, 0, 0, -1, 0,              //
      0, 0, s, 0, 1, -c, -10 * c * c,    //
      0, 0, -c, -1, 0, -s, -10 * s * c,  //
      0, 0, 1, 0, 0, 0, 10 * s,          //
      10 * c * c, 10 * s * c, -10 * s, 0, 0, 0, 0;
  q << 0, 0, 0, -2 * s + 8 * s * c * c, -2 * c - 2 * c * c * c + 6 * s * s * c, -2 * (c * c - s * s), 0;
}

Eigen::VectorXd leastSquares(Sparse& a, Eigen::VectorXd& rhs) {
  const auto rows = static_cast<std::size_t>(a.rows());
  cholmod_sparse matrix{};
  matrix.nrow = rows;
  matrix.ncol = static_cast<std::size_t>(a.cols());
  matrix.nzmax = static_cast<std::size_t>(a.nonZeros());
  matrix.p = a.outerIndexPtr();
  matrix.i = a.innerIndexPtr();
  matrix.x = a.valuePtr();
  matrix.itype = CHOLMOD_LONG;
  matrix.xtype = CHOLMOD_REAL;
  matrix.sorted = matrix.packed = 1;
  cholmod_dense right{rows, 1, rows, rows, rhs.data(), nullptr, CHOLMOD_REAL, CHOLMOD_DOUBLE};
  cholmod_common common;
  cholmod_l_start(&common);
  cholmod_dense* found = SuiteSparseQR<double>(SPQR_ORDERING_DEFAULT, 0.0, &matrix, &right, &common);
  Eigen::VectorXd x = Eigen::Map<Eigen::VectorXd>(static_cast<double*>(found->x), a.cols());
  cholmod_l_free_dense(&found, &common);
  cholmod_l_finish(&common);
  return x;
}

}  // namespace

double solveByBaseline(int degree, int intervals) {
  const Tables tables(degree);
  const double h = 5.0 / intervals;
  const Long block = m * degree + k;
  // A differentiated unknown has its left value, and then the coefficients of its derivative.
  const auto column = [&](int interval, int j) { return interval * block + j * (degree + 1); };
  std::vector<Eigen::Triplet<double, Long>> entries;
  entries.reserve(static_cast<std::size_t>(intervals) * 25 * (degree + 1) * (degree + 2));
  Eigen::VectorXd rhs = Eigen::VectorXd::Zero(intervals * (m * (degree + 1) + k) - k + 4);
  Long row = 0;
  for (int i = 0; i + 1 < intervals; ++i) {
    for (int j = 0; j < k; ++j, ++row) {
      entries.emplace_back(row, column(i, j), 1);
      entries.emplace_back(row, column(i, j) + 1, h);
      entries.emplace_back(row, column(i + 1, j), -1);
    }
  }
  Eigen::Matrix<double, m, m> b;
  Eigen::Matrix<double, m, 1> q;
  for (int i = 0; i < intervals; ++i) {
    for (int node = 0; node <= degree; ++node) {
      coefficients((i + tables.nodes[node]) * h, b, q);
      const double weight = std::sqrt(h) * tables.roots[node];
      for (int e = 0; e < m; ++e, ++row) {
        rhs[row] = weight * q[e];
        for (int l = 0; e < k && l < degree; ++l)
          entries.emplace_back(row, column(i, e) + 1 + l, weight * tables.values(node, l));
        for (int j = 0; j < m; ++j) {
          if (b(e, j) == 0) continue;
          const double factor = weight * b(e, j);
          Long place = column(i, j);
          if (j < k) entries.emplace_back(row, place++, factor);
          for (int l = 0; l < degree; ++l)
            entries.emplace_back(row, place + l,
                                 factor * (j < k ? h * tables.integrals(node, l) : tables.values(node, l)));
        }
      }
    }
  }
  for (const auto& [j, value] : {std::pair(1, 1), std::pair(2, 2), std::pair(4, 0), std::pair(5, 0)}) {
    entries.emplace_back(row, column(0, j), 1);
    rhs[row++] = value;
  }
  Sparse a(row, intervals * block);
  a.setFromTriplets(entries.begin(), entries.end());
  const Eigen::VectorXd x = leastSquares(a, rhs);
  return x[column(intervals - 1, 1)] + h * x[column(intervals - 1, 1) + 1];
}

}  // namespace Bench
