#pragma once

#include <vector>

namespace LSCM::Details {

// Kernels on a few short rows that follow each other. A row has 8, 12 or 16 entries.

/// A linear map from one row to another. Entry i of a row is weighted with `out` entries from i * out on.
struct RowMap {
  RowMap() = default;
  RowMap(int from, int to) : in(from), out(to), entries(static_cast<std::size_t>(from) * to) {}
  double& operator()(int to, int from) { return entries[static_cast<std::size_t>(from) * out + to]; }

  int in = 0;  ///< any number
  int out = 0;
  std::vector<double> entries;
};

/// y = factor map(x), for each row.
void mix(const RowMap& map, const double* x, int rows, double* y, double factor = 1);

/// y = x + the row's offset.
void shift(const double* x, const double* offsets, int rows, int width, double* y);

/// y -= x. Returns the sum of the squares of x times its row's weight.
double subtractAndWeigh(const double* x, const double* weights, int rows, int width, double* y);

/// The map from Legendre coefficients to the values at these places, as many as its rows are long.
void setLegendreValues(const double* places, RowMap& map);

}  // namespace LSCM::Details
