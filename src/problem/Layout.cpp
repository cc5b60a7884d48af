#include "problem/Layout.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Text.hpp"
#include "base/Tpetra.hpp"

namespace LSCM::Details {

Layout::Layout(RCP<const Map> map, const Team& team)
    : map_(std::move(map)), isOwner_(map_->isDistributed() || team.rank() == 0) {
  std::vector<double> local(localSize(*map_));
  for (int i = 0; i < length(local); ++i) local[i] = static_cast<double>(map_->getGlobalElement(i));
  for (const double index : map_->isDistributed() ? team.allGather(local) : local)
    indices_.push_back(static_cast<long long>(index));
  std::sort(indices_.begin(), indices_.end());
  if (const auto twice = std::adjacent_find(indices_.begin(), indices_.end()); twice != indices_.end())
    throw std::invalid_argument(concat("The model's map has the index ", *twice, " on two ranks."));
  for (const double index : local) held_.push_back(place(static_cast<long long>(index)));
  if (isOwner_) own_ = held_;
}

int Layout::place(long long index) const {
  return static_cast<int>(std::lower_bound(indices_.begin(), indices_.end(), index) - indices_.begin());
}

void Layout::scatter(const double* values, Vector& vector) const {
  std::vector<double> local(held_.size());
  for (int i = 0; i < length(held_); ++i) local[i] = values[held_[i]];
  setLocalValues(vector, local.data());
}

void Layout::collect(const Vector& vector, double* values) const {
  if (!isOwner_) return;
  const std::vector<double> local = localValues(vector);
  for (int i = 0; i < length(held_); ++i) values[held_[i]] = local[i];
}

std::vector<double> Layout::gather(const Vector& vector, const Team& team) const {
  if (!vector.getMap()->isSameAs(*map_))
    throw std::invalid_argument("The vector is not on the map of the model.");
  std::vector<double> values(size());
  collect(vector, values.data());
  team.sum(values);
  return values;
}

void Layout::append(const std::vector<int>& companions, const Layout& layout) {
  std::vector<bool> owned(layout.size());
  for (const int place : layout.own()) owned[place] = true;
  for (int i = 0; i < length(companions); ++i) {
    if (owned[companions[i]]) own_.push_back(size() + i);
  }
}

std::vector<MatrixEntry> entriesOf(const CrsMatrix& matrix, const Layout& rows, const Layout& columns) {
  if (!matrix.isFillComplete() || matrix.getRangeMap()->getGlobalNumElements() != rows.indices().size() ||
      matrix.getDomainMap()->getGlobalNumElements() != columns.indices().size()) {
    throw std::invalid_argument(concat("A matrix of the model is not a fill-complete one of ", rows.size(),
                                       " x ", columns.size(), "."));
  }
  std::vector<MatrixEntry> entries;
  if (!rows.isOwner() && !matrix.getRowMap()->isDistributed()) return entries;
  const HostRows local = hostRows(matrix);
  entries.reserve(local.values.size());
  for (std::size_t i = 0; i < local.count(); ++i) {
    const int row = rows.place(matrix.getRowMap()->getGlobalElement(static_cast<int>(i)));
    for (std::size_t p = local.start[i]; p < local.start[i + 1]; ++p) {
      const int column = columns.place(local.columns[p]);
      if (row == rows.size() || column == columns.size())
        throw std::invalid_argument("A matrix of the model has indices that its vectors lack.");
      entries.push_back({row, column, local.values[p]});
    }
  }
  return entries;
}

}  // namespace LSCM::Details
