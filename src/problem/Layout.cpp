#include "problem/Layout.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Text.hpp"
#include "base/Tpetra.hpp"

namespace LSCM::Details {

Layout::Layout(RCP<const Map> map, const Team& team)
    : map_(std::move(map)), isReplicated_(team.size() > 1 && !map_->isDistributed()) {
  if (map_->getGlobalNumElements() > std::numeric_limits<int>::max())
    throw std::length_error(
        concat("The model's ", map_->getGlobalNumElements(), " unknowns overflow an int."));
  const auto total = static_cast<int>(map_->getGlobalNumElements());
  const GlobalIndex least = map_->getMinAllGlobalIndex();
  if (total == 0 || (map_->getMaxAllGlobalIndex() - least + 1 == total &&
                     (isReplicated_ || map_->isContiguous() || map_->isOneToOne()))) {
    indices_ = IndexSet(least, total);
  } else {
    std::vector<long long> local(localSize(*map_));
    for (int i = 0; i < length(local); ++i) local[i] = map_->getGlobalElement(i);
    indices_ = IndexSet(std::move(local), isReplicated_ ? team.alone() : team);
  }
  std::vector<int> own(isReplicated_ && team.rank() > 0 ? 0 : localSize(*map_));
  for (int i = 0; i < length(own); ++i) own[i] = place(map_->getGlobalElement(i));
  share_ = std::make_shared<Share>(team, total, std::move(own));
}

std::vector<double> Layout::held(const double* own) const {
  std::vector<double> values(own, own + count());
  if (isReplicated_) share_->team().broadcast(values, 0);
  return values;
}

void Layout::scatter(const double* own, Vector& vector) const {
  setLocalValues(vector, isReplicated_ ? held(own).data() : own);
}

void Layout::collect(const Vector& vector, double* own) const {
  std::copy_n(vector.getLocalViewHost(Tpetra::Access::ReadOnly).data(), count(), own);
}

std::vector<double> Layout::read(const Vector& vector) const {
  if (!vector.getMap()->isSameAs(*map_))
    throw std::invalid_argument("The vector is not on the map of the model.");
  std::vector<double> values(count());
  collect(vector, values.data());
  return values;
}

RCP<Vector> Layout::vectorOf(const double* held) const {
  RCP<Vector> vector = Teuchos::rcp(new Vector(map_));
  setLocalValues(*vector, held);
  return vector;
}

RCP<Vector> Layout::vectorOfAll(const double* all) const {
  std::vector<double> values(localSize(*map_));
  for (int i = 0; i < length(values); ++i) values[i] = all[place(map_->getGlobalElement(i))];
  return vectorOf(values.data());
}

StoredRows storedRows(const CrsMatrix& matrix, const Layout& rows, const Layout& columns) {
  const auto sizeOf = [](const RCP<const Map>& map) {
    return static_cast<long long>(map->getGlobalNumElements());
  };
  if (!matrix.isFillComplete() || sizeOf(matrix.getRangeMap()) != rows.size() ||
      sizeOf(matrix.getDomainMap()) != columns.size()) {
    throw std::invalid_argument(concat("A matrix of the model is not a fill-complete one of ", rows.size(),
                                       " x ", columns.size(), "."));
  }
  if (rows.isReplicated() && rows.count() == 0 && !matrix.getRowMap()->isDistributed()) return {};
  const auto placesOf = [](const Map& map, const Layout& layout) {
    if (&map == layout.map().get() && !layout.isReplicated()) return layout.share()->places();
    const auto local = map.getMyGlobalIndices();
    const auto indices = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), local);
    std::vector<int> places(indices.size());
    for (int i = 0; i < length(places); ++i) places[i] = layout.place(indices(i));
    if (std::find(places.begin(), places.end(), -1) != places.end())
      throw std::invalid_argument("A matrix of the model has indices that its vectors lack.");
    return places;
  };
  const auto local = matrix.getLocalMatrixHost();
  return {placesOf(*matrix.getRowMap(), rows), placesOf(*matrix.getColMap(), columns),
          local.graph.row_map.data(), local.graph.entries.data(), local.values.data()};
}

}  // namespace LSCM::Details
