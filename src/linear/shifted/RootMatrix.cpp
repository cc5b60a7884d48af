#include "linear/shifted/RootMatrix.hpp"

#include <numeric>

namespace LSCM::Details {
namespace {

// The coordinates as they arrive, the matrix and its transpose, and the workspace of an ordering.
constexpr double analysisBytesPerEntry = 64;

}  // namespace

RootMatrix::RootMatrix(const Coordinates& own, Team team, const MemoryBudget& budget)
    : team_(std::move(team)) {
  const bool root = team_.rank() == 0;
  const double entries = team_.sum(static_cast<double>(own.rows.size()));
  budget.require(root ? analysisBytesPerEntry * entries : 0, "The entries of the matrix");
  const std::vector<double> rows = team_.gather({own.rows.begin(), own.rows.end()});
  const std::vector<double> columns = team_.gather({own.columns.begin(), own.columns.end()});
  matrix_.resize(root ? own.size : 0, length(rows));
  for (const double column : columns) ++matrix_.start[static_cast<int>(column) + 1];
  std::partial_sum(matrix_.start.begin(), matrix_.start.end(), matrix_.start.begin());
  std::vector<int> next = matrix_.start;
  places_.resize(rows.size());
  for (int p = 0; p < length(rows); ++p) {
    places_[p] = next[static_cast<int>(columns[p])]++;
    matrix_.indices[places_[p]] = static_cast<int>(rows[p]);
  }
}

Compressed& RootMatrix::gather(std::vector<double> own) {
  const std::vector<double> values = team_.gather(std::move(own));
  for (int p = 0; p < length(places_); ++p) matrix_.values[places_[p]] = values[p];
  return matrix_;
}

}  // namespace LSCM::Details
