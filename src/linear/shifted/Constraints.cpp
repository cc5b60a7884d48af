#include "linear/shifted/Constraints.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace LSCM::Details {
namespace {

// An entry below this fraction of its constraint's largest is the rounding error of an integral that
// vanishes.
constexpr double negligible = 1e-10;
constexpr int nobody = -1;

double entry(const Compressed& a, int i, int j) {
  const auto last = a.indices.begin() + a.start[j + 1];
  const auto found = std::lower_bound(a.indices.begin() + a.start[j], last, i);
  return found != last && *found == i ? a.values[found - a.indices.begin()] : 0;
}

/// Disjoint sets of constraints.
class Groups {
 public:
  struct Group {
    int remaining = 1;
    bool grounded = false;
    int waiting = nobody;

    bool hasPivot() const { return grounded || remaining > 1; }
  };

  explicit Groups(int size) : parents_(size), groups_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  Group& of(int member) { return groups_[root(member)]; }

  /// Neither may have a member waiting.
  void join(int a, int b) {
    a = root(a);
    b = root(b);
    if (a == b) return;
    parents_[b] = a;
    groups_[a] = {groups_[a].remaining + groups_[b].remaining, groups_[a].grounded || groups_[b].grounded};
  }

 private:
  int root(int member) {
    while (parents_[member] != member) member = parents_[member] = parents_[parents_[member]];
    return member;
  }

  std::vector<int> parents_;
  std::vector<Group> groups_;
};

}  // namespace

Constraints::Constraints(const Compressed& a, const Compressed& transposed) : isConstraint_(a.size()) {
  std::vector<double> largest(a.size());
  for (int i = 0; i < a.size(); ++i) {
    isConstraint_[i] = entry(a, i, i) == 0;
    if (!isConstraint_[i]) continue;
    ++count_;
    for (int p = transposed.start[i]; p < transposed.start[i + 1]; ++p)
      largest[i] = std::max(largest[i], std::abs(transposed.values[p]));
  }
  for (int j = 0; j < a.size(); ++j) {
    for (int p = a.start[j]; p < a.start[j + 1] && !isConstraint_[j]; ++p) {
      const int i = a.indices[p];
      if (isConstraint_[i] && std::abs(a.values[p]) > negligible * largest[i] && entry(a, j, i) != 0)
        ties_.push_back(i);
    }
    start_.push_back(length(ties_));
  }
}

bool Constraints::formSaddlePoint() const {
  std::vector<bool> tied(isConstraint_.size());
  for (const int constraint : ties_) tied[constraint] = true;
  return tied == isConstraint_;
}

std::vector<int> Constraints::postpone(const std::vector<int>& order) const {
  Groups groups(length(order));
  std::vector<int> result;
  const auto offer = [&](int constraint) {
    Groups::Group& group = groups.of(constraint);
    if (group.hasPivot()) {
      --group.remaining;
      result.push_back(constraint);
    } else {
      group.waiting = constraint;
    }
  };
  std::vector<int> woken;
  const auto wake = [&](int member) {
    const int waiting = std::exchange(groups.of(member).waiting, nobody);
    if (waiting != nobody) woken.push_back(waiting);
  };
  for (const int k : order) {
    if (isConstraint_[k]) {
      offer(k);
      continue;
    }
    result.push_back(k);
    woken.clear();
    for (int p = start_[k]; p < start_[k + 1]; ++p) {
      wake(ties_[p]);
      groups.join(ties_[start_[k]], ties_[p]);
    }
    if (start_[k + 1] - start_[k] == 1) groups.of(ties_[start_[k]]).grounded = true;
    for (const int constraint : woken) offer(constraint);
  }
  woken.clear();
  for (const int k : order) wake(k);
  result.insert(result.end(), woken.begin(), woken.end());
  return result;
}

}  // namespace LSCM::Details
