#pragma once

#include <cstddef>
#include <vector>

#include "base/Memory.hpp"
#include "linear/shifted/Compressed.hpp"

namespace LSCM::Details {

/// A unit lower triangle, in panels of neighbouring columns that have nearly the same rows. One index then
/// serves several entries, and substitution touches each unknown once for all of them.
struct Panels {
  /// With three vectors for each of its unknowns, a panel this wide just fits into AVX2's registers.
  static constexpr int widest = 4;

  /// Its values lie by rows: first the square on the diagonal, of which only the part below that is set, then
  /// the rows that `rows` names.
  struct Panel {
    int column;
    int firstRow;  ///< a place in `rows`
    std::size_t firstValue;
  };

  Panels() = default;
  /// Takes a lower triangle by rows, with the diagonal last in each, and divides its columns by that
  /// diagonal. Columns without a row in common are never in one panel.
  explicit Panels(const Compressed& triangle);

  std::vector<int> panelOf;   ///< per column
  std::vector<Panel> panels;  ///< and one more for the ends
  std::vector<int> rows;
  Buffer values;
};

}  // namespace LSCM::Details
