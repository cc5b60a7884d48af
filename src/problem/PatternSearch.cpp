#include "problem/PatternSearch.hpp"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <utility>

#include "base/Noise.hpp"
#include "base/Numbers.hpp"

namespace LSCM::Details {
namespace {

// With 4 d groups a block shares the group of one of a row's d entries with probability p <= 1/4. A false
// candidate then leaves 2 p <= 1/2 false halves on average, so their number stays below d / 2.
constexpr int groupsPerEntry = 4;
// Below this the random groups are too few for such averages to hold.
constexpr int fewestGroups = 8;
// A missing entry hides behind known ones in all these rounds with probability 4^-8 at most.
constexpr int checkRounds = 8;
// Each of the last rounds settles 3/4 of the open candidates, so about this many settle 10^5 of them.
constexpr int usualLastRounds = 8;
// Enough for 4^24 candidates. Any that are still open count as entries, which is the safe side.
constexpr int mostLastRounds = 24;
// One answer of the probe takes 8 MiB at most, unless that leaves fewer groups than the next constant.
constexpr double mostAnswerBits = 0x1p26;
// Each batch spends one group on the columns that are not its own. This keeps that below 2 percent.
constexpr int fewestBatchGroups = 64;

/// A rising list for each row.
using Lists = std::vector<std::vector<int>>;

bool contains(const std::vector<int>& list, int item) {
  return std::binary_search(list.begin(), list.end(), item);
}

/// Deals blocks of 2^level neighbouring columns to groups: one each if there are enough, else at random.
class Grouping {
 public:
  Grouping(int columns, int level, int groups, int round)
      : level_(level),
        blocks_(((columns - 1) >> level) + 1),
        groups_(std::min(groups, blocks_)),
        round_(round) {}

  int blocks() const { return blocks_; }
  int groups() const { return groups_; }
  int ofColumn(int column) const { return ofBlock(column >> level_); }
  int ofBlock(int block) const {
    if (groups_ == blocks_) return block;
    const double uniform = (noise((static_cast<long long>(round_) << 32) + block) + 1) / 2;
    return std::min(static_cast<int>(uniform * groups_), groups_ - 1);
  }

 private:
  int level_;
  int blocks_;
  int groups_;
  int round_;
};

class Search {
 public:
  Search(int columns, int rows, const GroupProbe& probe, const Team& team)
      : columns_(columns), probe_(probe), team_(team), moved_(rows) {
    const double mostRows = std::max(team.max(rows), 1.0);
    batch_ = std::max(fewestBatchGroups, static_cast<int>(mostAnswerBits / mostRows));
  }

  /// Whether a few rounds show that every group that moves a row holds one of its known columns. False also
  /// where the search itself costs no more.
  bool confirms(const Lists& known) {
    const int fullest = longest(known);
    const int groups = groupsFor(fullest);
    if (fullest == 0 || costsMoreThanSingles(groups, checkRounds)) return false;
    for (int round = 0; round < checkRounds; ++round) {
      const Grouping grouping = probeBlocks(0, groups);
      bool missing = false;
      for (std::size_t i = 0; i < known.size() && !missing; ++i) {
        const std::vector<int>& explained = groupsOf(known[i], grouping);
        missing = !std::includes(explained.begin(), explained.end(), moved_[i].begin(), moved_[i].end());
      }
      if (team_.any(missing)) return false;
    }
    return true;
  }

  /// The columns of every row. The groups that moved a row in one round estimate d for the next.
  Lists run() {
    int level = 0;
    while ((columns_ - 1) >> level >= fewestGroups) ++level;
    if (costsMoreThanSingles(fewestGroups, level + usualLastRounds)) return singles();
    probeBlocks(level, fewestGroups);
    Lists candidates = moved_;
    while (level-- > 0) {
      const int groups = groupsFor(longest(moved_));
      if (costsMoreThanSingles(groups, level + usualLastRounds)) return singles();
      keepMovingHalves(candidates, probeBlocks(level, groups));
    }
    return settle(std::move(candidates));
  }

 private:
  int groupsFor(int entries) const {
    return std::max(fewestGroups, groupsPerEntry * std::min(entries, columns_ / groupsPerEntry + 1));
  }

  bool costsMoreThanSingles(int groups, int rounds) const {
    return static_cast<long long>(groups) * rounds >= columns_;
  }

  int longest(const Lists& lists) const {
    int most = 0;
    for (const std::vector<int>& list : lists) most = std::max(most, length(list));
    return static_cast<int>(team_.max(most));
  }

  /// Rising, with repetitions. Valid until the next call.
  const std::vector<int>& groupsOf(const std::vector<int>& columns, const Grouping& grouping) {
    groups_.clear();
    for (const int column : columns) groups_.push_back(grouping.ofColumn(column));
    std::sort(groups_.begin(), groups_.end());
    return groups_;
  }

  /// One round, which leaves in `moved_` the groups that move each row.
  Grouping probeBlocks(int level, int groups) {
    const Grouping grouping(columns_, level, groups, rounds_++);
    for (std::vector<int>& list : moved_) list.clear();
    for (int first = 0; first < grouping.groups(); first += batch_) {
      const int count = std::min(batch_, grouping.groups() - first);
      const int width = count < grouping.groups() ? count + 1 : count;
      const std::vector<bool> answer = probe_(width, [&](int column) {
        const int group = grouping.ofColumn(column) - first;
        return group >= 0 && group < count ? group : count;
      });
      for (std::size_t i = 0; i < moved_.size(); ++i) {
        auto bit = answer.begin() + static_cast<std::ptrdiff_t>(i) * width;
        for (int g = 0; g < count; ++g, ++bit)
          if (*bit) moved_[i].push_back(first + g);
      }
    }
    return grouping;
  }

  Lists singles() {
    probeBlocks(0, columns_);
    return std::move(moved_);
  }

  void keepMovingHalves(Lists& candidates, const Grouping& grouping) const {
    std::vector<int> halves;
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      halves.clear();
      for (const int block : candidates[i]) {
        for (const int half : {2 * block, 2 * block + 1})
          if (half < grouping.blocks() && contains(moved_[i], grouping.ofBlock(half))) halves.push_back(half);
      }
      candidates[i] = halves;
    }
  }

  /// A candidate is false if its group does not move the row, and true if it does and holds no other.
  Lists settle(Lists candidates) {
    Lists open = candidates;
    const int groups = groupsFor(longest(moved_));
    for (int round = 0; round < mostLastRounds && longest(open) > 0; ++round) {
      const Grouping grouping = probeBlocks(0, groups);
      for (std::size_t i = 0; i < open.size(); ++i) {
        if (open[i].empty()) continue;
        std::vector<int>& row = candidates[i];
        const std::vector<int>& taken = groupsOf(row, grouping);
        const auto settled = [&](int column) {
          const int group = grouping.ofColumn(column);
          if (!contains(moved_[i], group)) {
            row.erase(std::lower_bound(row.begin(), row.end(), column));
            return true;
          }
          const auto [from, to] = std::equal_range(taken.begin(), taken.end(), group);
          return to - from == 1;
        };
        open[i].erase(std::remove_if(open[i].begin(), open[i].end(), settled), open[i].end());
      }
    }
    return candidates;
  }

  int columns_;
  const GroupProbe& probe_;
  const Team& team_;
  int batch_;
  int rounds_ = 0;
  Lists moved_;
  std::vector<int> groups_;
};

}  // namespace

void searchPattern(int columns, const GroupProbe& probe, const Team& team,
                   std::vector<std::vector<int>>& known) {
  if (columns == 0) return;
  Search search(columns, length(known), probe, team);
  if (search.confirms(known)) return;
  const Lists found = search.run();
  std::vector<int> both;
  for (std::size_t i = 0; i < known.size(); ++i) {
    both.clear();
    std::set_union(known[i].begin(), known[i].end(), found[i].begin(), found[i].end(),
                   std::back_inserter(both));
    known[i] = both;
  }
}

}  // namespace LSCM::Details
