#include "solve/study/Regression.hpp"

#include <algorithm>

namespace LSCM::Details {
namespace {

/// A unit vector of the null space has errors far below this in the columns that take no part in it.
constexpr double openShare = 1e-3;

}  // namespace

Regression::Regression(const Matrix& jacobian, const std::vector<double>& scales, std::vector<int> columns,
                       double cutoff)
    : columns_(std::move(columns)), factors_(scales.size()), scaled_(jacobian.rows(), length(columns_)) {
  for (int k = 0; k < length(columns_); ++k) {
    const int column = columns_[k];
    factors_[column] = scales[column] > 0 ? 1 / scales[column] : 0;
    for (int i = 0; i < jacobian.rows(); ++i) scaled_(i, k) = jacobian(i, column) * factors_[column];
  }
  singular_ = singularValues(scaled_);
  while (rank_ < length(columns_) && singular_.values[rank_] > cutoff * singular_.values[0]) ++rank_;
}

int Regression::placeOf(int column) const {
  return static_cast<int>(std::find(columns_.begin(), columns_.end(), column) - columns_.begin());
}

std::vector<double> Regression::step(const std::vector<double>& r, double damping) const {
  std::vector<double> gradient(columns_.size());
  for (int k = 0; k < length(columns_); ++k)
    for (int i = 0; i < length(r); ++i) gradient[k] += scaled_(i, k) * r[i];
  std::vector<double> d(factors_.size());
  for (int l = 0; l < rank_; ++l) {
    double along = 0;
    for (int k = 0; k < length(columns_); ++k) along += singular_.right(k, l) * gradient[k];
    along /= singular_.values[l] * singular_.values[l] + damping;
    for (int k = 0; k < length(columns_); ++k)
      d[columns_[k]] -= along * singular_.right(k, l) * factors_[columns_[k]];
  }
  return d;
}

bool Regression::isOpen(int column) const {
  double squares = 0;
  for (int l = rank_, k = placeOf(column); l < length(columns_); ++l)
    squares += singular_.right(k, l) * singular_.right(k, l);
  return squares > openShare * openShare;
}

double Regression::covariance(int a, int b) const {
  double sum = 0;
  for (int l = 0; l < rank_; ++l)
    sum += singular_.right(placeOf(a), l) * singular_.right(placeOf(b), l) /
           (singular_.values[l] * singular_.values[l]);
  return sum * factors_[a] * factors_[b];
}

}  // namespace LSCM::Details
