#pragma once

#include <cstddef>
#include <vector>

#include "LSCM_Model.hpp"
#include "base/Memory.hpp"

namespace LSCM::Details {

/// The LU factors of s E + B for four complex shifts s, one in each vector lane. The lanes share their
/// pivots, which suits shifts of like magnitude, and skip the zeros that they share.
///
/// A complex entry is eight doubles: the real parts of the lanes, and then the imaginary parts.
class LaneLu {
 public:
  static constexpr int entry = 8;

  explicit LaneLu(int size);

  /// The pencil's dfddx is E. A pivot is chosen by its size times its row's weight. Returns false if a matrix
  /// is singular.
  bool factor(const std::vector<Partials>& pencil, const double* shifts, const double* weights);
  /// The entries of both vectors lie `stride` doubles apart, and they must not overlap.
  void solve(const double* right, int stride, double* x) const;

 private:
  double* row(int i) { return entries_.data() + static_cast<std::size_t>(i) * m_ * entry; }
  const double* row(int i) const { return entries_.data() + static_cast<std::size_t>(i) * m_ * entry; }
  int* columnsOf(int i) { return &columns_[static_cast<std::size_t>(i) * m_]; }
  bool eliminate(const double* weights);

  int m_;
  Buffer entries_;  ///< by equations; a pivot is replaced by its reciprocal
  std::vector<unsigned char> occurs_;
  std::vector<int> order_;  ///< the equation of each pivot
  /// Per equation, the columns of its entries in L, and then those in U.
  std::vector<int> columns_;
  std::vector<int> lower_;
  std::vector<int> all_;
};

}  // namespace LSCM::Details
