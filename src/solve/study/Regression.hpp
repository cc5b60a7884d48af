#pragma once

#include <vector>

#include "base/Matrix.hpp"

namespace LSCM::Details {

/// The linear least-squares problem |r + J d| in some columns of J, each divided by a scale.
class Regression {
 public:
  /// Singular values below `cutoff` times the largest count as zero, and so do columns with the scale 0.
  Regression(const Matrix& jacobian, const std::vector<double>& scales, std::vector<int> columns,
             double cutoff);

  /// The d that minimises |r + J d|^2 + damping |scales d|^2. It is 0 outside the columns.
  std::vector<double> step(const std::vector<double>& r, double damping) const;
  int rank() const { return rank_; }
  /// Whether a column takes part in a combination that vanishes.
  bool isOpen(int column) const;
  /// An entry of the pseudo-inverse of J^T J.
  double covariance(int a, int b) const;

 private:
  int placeOf(int column) const;

  std::vector<int> columns_;
  std::vector<double> factors_;  ///< the reciprocal scales
  Matrix scaled_;
  SingularValues singular_;
  int rank_ = 0;
};

}  // namespace LSCM::Details
