#include "base/IndexSet.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Numbers.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {

IndexSet::IndexSet(std::vector<long long> own, const Team& team) {
  std::sort(own.begin(), own.end());
  std::vector<double> bounds;
  for (int i = 0; i < length(own); ++i) {
    if (i == 0 || own[i] != own[i - 1] + 1) bounds.insert(bounds.end(), 2, static_cast<double>(own[i]));
    ++bounds.back();
  }
  bounds = team.allGather(bounds);
  if (bounds.empty()) return;
  std::vector<std::pair<long long, long long>> ranges;
  for (std::size_t i = 0; i < bounds.size(); i += 2) ranges.emplace_back(bounds[i], bounds[i + 1]);
  std::sort(ranges.begin(), ranges.end());
  runs_.clear();
  int next = 0;
  for (int i = 0; i < length(ranges); ++i) {
    const auto [first, end] = ranges[i];
    if (i > 0 && first < ranges[i - 1].second)
      throw std::invalid_argument(concat("The model's map has the index ", first, " on two ranks."));
    if (i == 0 || first > ranges[i - 1].second) runs_.push_back({first, next});
    next += static_cast<int>(end - first);
  }
  runs_.push_back({ranges.back().second, next});
}

long long IndexSet::index(int place) const {
  const auto after = std::partition_point(runs_.begin(), runs_.end(),
                                          [place](const Run& run) { return run.place <= place; });
  return after[-1].index + (place - after[-1].place);
}

int IndexSet::place(long long index) const {
  const auto after = std::partition_point(runs_.begin(), runs_.end(),
                                          [index](const Run& run) { return run.index <= index; });
  if (after == runs_.begin() || after == runs_.end()) return -1;
  const long long place = after[-1].place + (index - after[-1].index);
  return place < after->place ? static_cast<int>(place) : -1;
}

}  // namespace LSCM::Details
