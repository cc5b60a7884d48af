#pragma once

#include <vector>

#include "base/Memory.hpp"
#include "linear/shifted/Equilibration.hpp"
#include "linear/shifted/LuFactors.hpp"
#include "linear/shifted/Panels.hpp"

namespace LSCM::Details {

/// Forward and back substitution for several columns at once. Reading the factors takes most of the time, so
/// the columns are interleaved, and each entry that is read updates all of them by vector instructions.
class Substitution {
 public:
  /// The columns of one pass through the factors.
  static constexpr int widest = 12;

  /// L D U + F, with unit triangles.
  struct Factors {
    Panels lower;
    std::vector<double> inversePivots;
    Panels upperTransposed;
    Compressed coupling;
    std::vector<int> blocks;
  };

  /// Line i of the matrix, times scales[i], is line places[i] of the factors.
  struct Lines {
    std::vector<int> places;
    std::vector<double> scales;
  };

  /// From the regular factors of R A C, which it releases part by part.
  Substitution(LuFactors lu, Scaling scaling);

  /// Overwrites x with A^-1 x or A^-T x.
  void solve(const ColumnSpan& x, bool transposed);

 private:
  Factors factors_;
  Lines rows_;
  Lines columns_;
  Buffer work_;
};

}  // namespace LSCM::Details
