#include "solve/shifted/Tableau.hpp"

#include <cmath>
#include <map>
#include <mutex>

#include "polynomial/Legendre.hpp"
#include "polynomial/Nodes.hpp"

namespace LSCM::Details {

const Tableau& Tableau::of(int degree) {
  static std::mutex mutex;
  static std::map<int, Tableau> known;
  const std::lock_guard lock(mutex);
  if (const auto found = known.find(degree); found != known.end()) return found->second;
  return known.emplace(degree, Tableau(degree)).first->second;
}

Tableau::Tableau(int degree) {
  const Rule rule = makeRule(NodeFamily::Radau, degree);
  nodes_.assign(rule.nodes.begin(), rule.nodes.end());
  points_ = nodes_;
  points_.insert(points_.begin(), 0);
  ExtendedMatrix vandermonde(degree + 1, degree + 1);
  for (int i = 0; i <= degree; ++i) legendreValues<Extended>(points_[i], degree, &vandermonde(0, i));
  coefficients_ = inverse(vandermonde);
  legendre_ = toDouble(coefficients_);
  differentiation_ = rowsFrom(slopesAt(nodes_), 1);
  // det D = (2N - 1)! / (N - 1)!, from the denominator of the stability function.
  double logarithm = 0;
  for (int k = degree; k < 2 * degree; ++k) logarithm += std::log(k);
  shift_ = std::exp(logarithm / degree);
}

Matrix Tableau::valuesAt(const std::vector<double>& places) const { return lagrange(points_, places); }

Matrix Tableau::interpolationAt(const std::vector<double>& places) const { return lagrange(nodes_, places); }

Matrix Tableau::slopesAt(const std::vector<double>& places) const {
  ExtendedMatrix slopes(degree() + 1, length(places));
  for (int j = 0; j < length(places); ++j)
    legendreSlopes(legendreValues(places[j], degree()).data(), degree() + 1, &slopes(0, j));
  return toDouble(coefficients_ * slopes);
}

Matrix Tableau::centring(double g) const {
  ExtendedMatrix sum(degree(), degree());
  for (int j = 0; j < degree(); ++j)
    for (int i = 0; i < degree(); ++i) sum(i, j) = (differentiation_(i, j) + (i == j ? g : 0)) / (2 * g);
  return toDouble(inverse(sum));
}

Matrix lagrange(const std::vector<double>& points, const std::vector<double>& places) {
  Matrix m(length(points), length(places));
  for (int j = 0; j < m.columns(); ++j) {
    for (int i = 0; i < m.rows(); ++i) {
      Extended above = 1;
      Extended below = 1;
      for (int k = 0; k < m.rows(); ++k) {
        if (k == i) continue;
        above *= Extended(places[j]) - points[k];
        below *= Extended(points[i]) - points[k];
      }
      m(i, j) = static_cast<double>(above / below);
    }
  }
  return m;
}

Matrix scaled(Matrix m, double factor) {
  for (int i = 0; i < m.rows() * m.columns(); ++i) m.data()[i] *= factor;
  return m;
}

Matrix transposed(const Matrix& m) {
  Matrix result(m.columns(), m.rows());
  for (int j = 0; j < m.columns(); ++j)
    for (int i = 0; i < m.rows(); ++i) result(j, i) = m(i, j);
  return result;
}

Matrix rowsFrom(const Matrix& m, int first) {
  Matrix result(m.rows() - first, m.columns());
  for (int j = 0; j < m.columns(); ++j)
    for (int i = first; i < m.rows(); ++i) result(i - first, j) = m(i, j);
  return result;
}

}  // namespace LSCM::Details
