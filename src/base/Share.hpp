#pragma once

#include <unordered_map>
#include <vector>

#include "base/Numbers.hpp"
#include "base/Team.hpp"

namespace LSCM::Details {

/// One rank's share of things that are numbered over all ranks. Such a number is a place, and each has one
/// owner. Arrays of a rank's own values follow the order of places().
class Share {
 public:
  Share() = default;
  Share(Team team, int total, std::vector<int> places);
  /// All places, in rising order, for this process alone.
  static Share whole(const Team& team, int total);

  const Team& team() const { return team_; }
  int total() const { return total_; }
  int count() const { return length(places_); }
  const std::vector<int>& places() const { return places_; }
  /// Where a place stands in places(), or -1.
  int find(int place) const {
    const int inRun = place - first_;
    return inRun >= 0 && inRun < run_ ? inRun : findBeyondRun(place);
  }

  /// Collective: the values of all places, from each rank's own.
  std::vector<double> gather(const double* own) const;
  /// This rank's own values among those of all places.
  std::vector<double> pick(const double* all) const;

 private:
  int findBeyondRun(int place) const;

  Team team_;
  int total_ = 0;
  std::vector<int> places_;
  /// The places begin with so many consecutive ones, and mostly have no others.
  int first_ = 0;
  int run_ = 0;
  std::unordered_map<int, int> others_;
};

}  // namespace LSCM::Details
