#pragma once

// Tpetra for the library's own use. Every difference between Trilinos versions that concerns C++ is here.

#include <Trilinos_version.h>

#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Vector.hpp>
#include <algorithm>
#include <utility>
#include <vector>

#include "LSCM_Types.hpp"
#include "base/Share.hpp"

namespace LSCM::Details {

using Teuchos::RCP;
using GlobalIndex = Map::global_ordinal_type;
using LocalMatrix = CrsMatrix::local_matrix_device_type;

inline int localSize(const Map& map) {
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
  return static_cast<int>(map.getLocalNumElements());
#else
  return static_cast<int>(map.getNodeNumElements());
#endif
}

/// Collective: consecutive indices from 0, `count` of them on this rank.
RCP<const Map> contiguousMap(std::size_t count, const RCP<const Teuchos::Comm<int>>& comm);

/// This rank's entries of one column, on the host.
std::vector<double> localValues(const MultiVector& vectors, int column = 0);
void setLocalValues(MultiVector& vectors, const double* values, int column = 0);

/// A rank's rows on the host, with global column indices.
struct HostRows {
  std::vector<std::size_t> start{0};
  std::vector<GlobalIndex> columns;
  std::vector<double> values;

  void add(GlobalIndex column, double value) {
    columns.push_back(column);
    values.push_back(value);
  }
  void endRow() { start.push_back(columns.size()); }
  std::size_t count() const { return start.size() - 1; }
};

/// Collective: the domain's local indices, then those of `rows` that other ranks own.
RCP<const Map> columnMap(const Map& domain, const HostRows& rows);

/// Tpetra wants each row sorted by local column. Calls visit(from, to, local column) for each entry, whose
/// place `from` in `rows` becomes `to`.
template <class Visit>
void forSortedEntries(const HostRows& rows, const Map& columns, const Visit& visit) {
  std::vector<std::pair<int, std::size_t>> row;
  for (std::size_t i = 0; i < rows.count(); ++i) {
    row.clear();
    for (std::size_t p = rows.start[i]; p < rows.start[i + 1]; ++p)
      row.emplace_back(columns.getLocalElement(rows.columns[p]), p);
    std::sort(row.begin(), row.end());
    std::size_t to = rows.start[i];
    for (const auto& [column, from] : row) visit(from, to++, column);
  }
}

/// Collective. Without a row map, the rows are numbered consecutively through the ranks.
/// No row may name a column twice.
RCP<CrsMatrix> makeMatrix(const HostRows& rows, const RCP<const Map>& domain,
                          RCP<const Map> rowMap = Teuchos::null);

HostRows hostRows(const CrsMatrix& matrix);

/// Collective: the matrix of the entries' magnitudes.
RCP<CrsMatrix> magnitudes(const CrsMatrix& matrix);

/// Collective: a map of any indices.
RCP<const Map> listedMap(const std::vector<GlobalIndex>& indices, const RCP<const Teuchos::Comm<int>>& comm);

/// Collective: the map whose indices are the places.
RCP<const Map> mapOf(const Share& share);

}  // namespace LSCM::Details
