#include "linear/shifted/HostAccess.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "base/Tpetra.hpp"

namespace LSCM::Details {
namespace {

/// The number of each local column, given the numbers of the rows from `first` on.
std::vector<double> columnNumbers(const CrsMatrix& w, int first) {
  std::vector<double> numbers(localSize(*w.getDomainMap()));
  std::iota(numbers.begin(), numbers.end(), first);
  const auto importer = w.getCrsGraph()->getImporter();
  if (importer.is_null()) return numbers;
  MultiVector owned(w.getDomainMap(), 1);
  setLocalValues(owned, numbers.data());
  MultiVector seen(w.getColMap(), 1);
  seen.doImport(owned, *importer, Tpetra::INSERT);
  return localValues(seen);
}

}  // namespace

const CrsMatrix& assembled(const Operator& w) {
  if (const auto* matrix = dynamic_cast<const CrsMatrix*>(&w)) return *matrix;
  throw std::invalid_argument(
      "This \"Shifted Solver\" needs the entries of W, but the model gives only its action. Supply a solver "
      "or preconditioner with the model, and choose \"Host\".");
}

Coordinates coordinatesOf(const CrsMatrix& w) {
  if (w.getGlobalNumRows() > static_cast<std::size_t>(std::numeric_limits<int>::max()))
    throw std::length_error("A direct solver takes fewer than 2^31 unknowns. Choose an iterative one.");
  Coordinates result;
  result.size = static_cast<int>(w.getGlobalNumRows());
  result.count = localSize(*w.getRowMap());
  Teuchos::scan(*w.getComm(), Teuchos::REDUCE_SUM, result.count, Teuchos::outArg(result.first));
  result.first -= result.count;
  const std::vector<double> numbers = columnNumbers(w, result.first);
  const auto graph = w.getCrsGraph()->getLocalGraphHost();
  result.rows.reserve(graph.entries.size());
  result.columns.reserve(graph.entries.size());
  for (int i = 0; i < result.count; ++i) {
    for (auto p = graph.row_map(i); p < graph.row_map(i + 1); ++p) {
      result.rows.push_back(result.first + i);
      result.columns.push_back(static_cast<int>(numbers[graph.entries(p)]));
    }
  }
  return result;
}

std::vector<double> valuesOf(const CrsMatrix& w) {
  const auto local = w.getLocalMatrixHost();
  return {local.values.data(), local.values.data() + local.nnz()};
}

bool hasZeroDiagonal(const CrsMatrix& w) {
  Vector diagonal(w.getRowMap());
  w.getLocalDiagCopy(diagonal);
  const std::vector<double> values = localValues(diagonal);
  return std::find(values.begin(), values.end(), 0.0) != values.end();
}

void withColumns(MultiVector& x, const std::function<void(const ColumnSpan&)>& work) {
  const auto view = x.getLocalViewHost(Tpetra::Access::ReadWrite);
  work({view.data(), view.stride(1), static_cast<int>(x.getNumVectors())});
}

}  // namespace LSCM::Details
