#pragma once

#include <set>
#include <vector>

#include "base/Team.hpp"
#include "linear/block/Fronts.hpp"

namespace LSCM::Details {

/// Merges the ranks' remaining rows up a binary tree, so that rank 0 ends with rows in the kept groups alone.
/// A rank receives at most log2(P) messages and sends one; each holds O(k^2) numbers per kept group.
/// All calls are collective.
class RankTree {
 public:
  /// `fronts` holds this rank's elements, and is where the merges are recorded.
  RankTree(Team team, int intervals, const std::set<Group>& kept, Fronts& fronts);

  /// Takes the right-hand sides up to rank 0; returns what Fronts::reflect does for this rank's steps.
  double up(Fronts& fronts) const;
  /// Takes the solution down. On rank 0, `values` arrives with the kept groups.
  void down(Fronts& fronts, GroupValues& values) const;

 private:
  struct Child {
    int rank;
    std::vector<int> elements;
    std::set<Group> groups;
    int firstStep;
    int endStep;
  };

  Team team_;
  std::vector<Child> children_;
  int parent_ = -1;
};

}  // namespace LSCM::Details
