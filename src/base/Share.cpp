#include "base/Share.hpp"

#include <numeric>

namespace LSCM::Details {

Share::Share(Team team, int total, std::vector<int> places)
    : team_(std::move(team)), total_(total), places_(std::move(places)) {
  if (!places_.empty()) first_ = places_[0];
  while (run_ < count() && places_[run_] == first_ + run_) ++run_;
  for (int i = run_; i < count(); ++i) others_.emplace(places_[i], i);
}

Share Share::whole(const Team& team, int total) {
  std::vector<int> places(total);
  std::iota(places.begin(), places.end(), 0);
  return {team.alone(), total, std::move(places)};
}

int Share::findBeyondRun(int place) const {
  const auto found = others_.find(place);
  return found == others_.end() ? -1 : found->second;
}

std::vector<double> Share::gather(const double* own) const {
  std::vector<double> all(total_);
  for (int i = 0; i < count(); ++i) all[places_[i]] = own[i];
  team_.sum(all);
  return all;
}

std::vector<double> Share::pick(const double* all) const {
  std::vector<double> own(places_.size());
  for (int i = 0; i < count(); ++i) own[i] = all[places_[i]];
  return own;
}

}  // namespace LSCM::Details
