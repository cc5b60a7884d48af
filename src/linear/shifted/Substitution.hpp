#pragma once

#include "base/Memory.hpp"
#include "linear/shifted/LuFactors.hpp"

namespace LSCM::Details {

/// Forward and back substitution for several columns at once. Reading the factors takes most of the time, so
/// the columns are interleaved, and each entry that is read updates all of them by vector instructions.
class Substitution {
 public:
  /// The columns of one pass through the factors. Twice that many numbers still fit into AVX2's registers.
  static constexpr int widest = 12;

  /// Overwrites x with A^-1 x or A^-T x.
  void solve(const LuFactors& factors, const ColumnSpan& x, bool transposed);

 private:
  Buffer work_;
};

}  // namespace LSCM::Details
