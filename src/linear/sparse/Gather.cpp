#include "linear/sparse/Gather.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

void checkCount(double count, const char* what) {
  if (count > std::numeric_limits<int>::max())
    throw std::length_error(concat("The matrix has too many ", what, " to be gathered on one rank."));
}

}  // namespace

Gather::Gather(const Map& map, Team team)
    : team_(std::move(team)), size_(static_cast<int>(map.getGlobalNumElements())), own_(localSize(map)) {
  checkCount(static_cast<double>(map.getGlobalNumElements()), "rows or columns");
  std::vector<double> indices(own_);
  for (int i = 0; i < own_; ++i) indices[i] = static_cast<double>(map.getGlobalElement(i));
  const std::vector<double> counts = team_.gather({static_cast<double>(own_)});
  indices = team_.gather(indices);
  sorted_ = indices;
  std::sort(sorted_.begin(), sorted_.end());
  auto next = indices.begin();
  for (const double count : counts) {
    for (int& own : places_.emplace_back(static_cast<std::size_t>(count)))
      own = place(static_cast<GlobalIndex>(*next++));
  }
}

int Gather::place(GlobalIndex index) const {
  const auto wanted = static_cast<double>(index);
  if (sorted_.back() - sorted_.front() == size_ - 1) return static_cast<int>(wanted - sorted_.front());
  return static_cast<int>(std::lower_bound(sorted_.begin(), sorted_.end(), wanted) - sorted_.begin());
}

Matrix Gather::toRoot(const Matrix& own) const {
  const std::vector<double> values =
      team_.gather({own.data(), own.data() + static_cast<std::size_t>(own_) * own.columns()});
  Matrix whole(team_.rank() == 0 ? size_ : 0, own.columns());
  auto next = values.begin();
  for (const std::vector<int>& places : places_)
    for (int j = 0; j < own.columns(); ++j)
      for (const int i : places) whole(i, j) = *next++;
  return whole;
}

Matrix Gather::fromRoot(const Matrix& whole, int columns) const {
  std::vector<std::vector<double>> parts(team_.size());
  for (int rank = 0; rank < length(places_); ++rank)
    for (int j = 0; j < columns; ++j)
      for (const int i : places_[rank]) parts[rank].push_back(whole(i, j));
  const std::vector<double> values = team_.exchange(parts);
  Matrix own(own_, columns);
  std::copy(values.begin(), values.end(), own.data());
  return own;
}

Triplets gatherMatrix(const CrsMatrix& matrix, const Gather& rows, const Gather& columns, const Team& team) {
  checkCount(3 * static_cast<double>(matrix.getGlobalNumEntries()), "entries");
  std::vector<double> numbers;
  team.together([&] {
    const HostRows own = hostRows(matrix);
    numbers.reserve(3 * own.values.size());
    for (std::size_t i = 0; i < own.count(); ++i) {
      const auto row = static_cast<double>(matrix.getRowMap()->getGlobalElement(static_cast<int>(i)));
      for (std::size_t p = own.start[i]; p < own.start[i + 1]; ++p)
        numbers.insert(numbers.end(), {row, static_cast<double>(own.columns[p]), own.values[p]});
    }
  });
  numbers = team.gather(std::move(numbers));
  Triplets whole{rows.size(), columns.size(), {}};
  team.together([&] {
    whole.entries.reserve(numbers.size() / 3);
    for (std::size_t p = 0; p < numbers.size(); p += 3) {
      whole.entries.push_back({rows.place(static_cast<GlobalIndex>(numbers[p])),
                               columns.place(static_cast<GlobalIndex>(numbers[p + 1])), numbers[p + 2]});
    }
  });
  return whole;
}

Matrix localPart(const MultiVector& vectors) {
  Matrix values(static_cast<int>(vectors.getLocalLength()), static_cast<int>(vectors.getNumVectors()));
  for (int j = 0; j < values.columns() && !values.empty(); ++j)
    std::copy_n(vectors.getData(j).get(), values.rows(), &values(0, j));
  return values;
}

void setLocalPart(MultiVector& vectors, const Matrix& values) {
  for (int j = 0; j < values.columns() && !values.empty(); ++j) setLocalValues(vectors, &values(0, j), j);
}

}  // namespace LSCM::Details
