#include "base/Tpetra.hpp"

#include <set>

namespace LSCM::Details {
namespace {

const auto unknownSize = Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid();

}  // namespace

RCP<const Map> contiguousMap(std::size_t count, const RCP<const Teuchos::Comm<int>>& comm) {
  return Teuchos::rcp(new Map(unknownSize, count, 0, comm));
}

std::vector<double> localValues(const MultiVector& vectors, int column) {
  const auto values = vectors.getData(column);
  return {values.get(), values.get() + values.size()};
}

void setLocalValues(MultiVector& vectors, const double* values, int column) {
  const auto target = vectors.getDataNonConst(column);
  std::copy_n(values, target.size(), target.get());
}

RCP<const Map> columnMap(const Map& domain, const HostRows& rows) {
  std::vector<GlobalIndex> indices(localSize(domain));
  for (int i = 0; i < localSize(domain); ++i) indices[i] = domain.getGlobalElement(i);
  std::set<GlobalIndex> remote;
  for (const GlobalIndex column : rows.columns) {
    if (!domain.isNodeGlobalElement(column)) remote.insert(column);
  }
  indices.insert(indices.end(), remote.begin(), remote.end());
  const Teuchos::ArrayView<const GlobalIndex> list(indices);
  return Teuchos::rcp(new Map(unknownSize, list, domain.getIndexBase(), domain.getComm()));
}

RCP<const Map> listedMap(const std::vector<GlobalIndex>& indices, const RCP<const Teuchos::Comm<int>>& comm) {
  return Teuchos::rcp(new Map(unknownSize, Teuchos::ArrayView<const GlobalIndex>(indices), 0, comm));
}

RCP<const Map> mapOf(const Share& share) {
  const std::vector<int>& places = share.places();
  RCP<const Map> map = contiguousMap(places.size(), share.team().comm());
  bool differs = false;
  for (int i = 0; i < share.count(); ++i) differs |= places[i] != map->getMinGlobalIndex() + i;
  return share.team().any(differs) ? listedMap({places.begin(), places.end()}, map->getComm()) : map;
}

HostRows hostRows(const CrsMatrix& matrix) {
  const auto local = matrix.getLocalMatrixHost();
  const Map& columns = *matrix.getColMap();
  HostRows rows;
  for (int i = 0; i < localSize(*matrix.getRowMap()); ++i) {
    for (auto p = local.graph.row_map(i); p < local.graph.row_map(i + 1); ++p)
      rows.add(columns.getGlobalElement(local.graph.entries(p)), local.values(p));
    rows.endRow();
  }
  return rows;
}

RCP<CrsMatrix> magnitudes(const CrsMatrix& matrix) {
  HostRows rows = hostRows(matrix);
  for (double& value : rows.values) value = std::abs(value);
  return makeMatrix(rows, matrix.getDomainMap(), matrix.getRowMap());
}

RCP<CrsMatrix> makeMatrix(const HostRows& rows, const RCP<const Map>& domain, RCP<const Map> rowMap) {
  if (rowMap.is_null()) rowMap = contiguousMap(rows.count(), domain->getComm());
  const RCP<const Map> columns = columnMap(*domain, rows);
  Teuchos::ArrayRCP<std::size_t> start(static_cast<long>(rows.start.size()));
  Teuchos::ArrayRCP<Map::local_ordinal_type> local(static_cast<long>(rows.columns.size()));
  Teuchos::ArrayRCP<double> values(static_cast<long>(rows.columns.size()));
  std::copy(rows.start.begin(), rows.start.end(), start.begin());
  forSortedEntries(rows, *columns, [&](std::size_t from, std::size_t to, int column) {
    local[static_cast<long>(to)] = column;
    values[static_cast<long>(to)] = rows.values[from];
  });
  RCP<CrsMatrix> matrix = Teuchos::rcp(new CrsMatrix(rowMap, columns, start, local, values));
  matrix->fillComplete(domain, rowMap);
  return matrix;
}

}  // namespace LSCM::Details
