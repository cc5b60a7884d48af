#include <gtest/gtest.h>

#include <Teuchos_DefaultComm.hpp>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Noise.hpp"
#include "problem/PatternSearch.hpp"

namespace LSCM::Details {
namespace {

using Lists = std::vector<std::vector<int>>;

/// Rows with a given pattern, which count the groups that they are asked about.
struct Rows {
  void search(Lists& known, const Team& team = {}) {
    probes = 0;
    const auto probe = [&](int groups, const std::function<int(int)>& groupOf) {
      probes += groups;
      largestAnswer = std::max(largestAnswer, pattern.size() * groups);
      std::vector<bool> moved(pattern.size() * groups);
      for (std::size_t i = 0; i < pattern.size(); ++i)
        for (const int column : pattern[i]) moved.at(i * groups + groupOf(column)) = true;
      return moved;
    };
    searchPattern(columns, probe, team, known);
  }

  void expectFound(const Team& team = {}) {
    Lists known(pattern.size());
    search(known, team);
    EXPECT_TRUE(known == pattern);
  }

  int columns;
  Lists pattern;
  int probes = 0;
  std::size_t largestAnswer = 0;
};

Rows scattered(int rows, int columns, int entries) {
  Lists pattern(rows);
  for (int i = 0; i < rows; ++i) {
    std::vector<int>& row = pattern[i];
    for (int e = 0; e < entries; ++e)
      row.push_back(static_cast<int>(std::abs(noise(i * entries + e)) * columns));
    std::sort(row.begin(), row.end());
    row.erase(std::unique(row.begin(), row.end()), row.end());
  }
  return {columns, pattern};
}

TEST(PatternSearch, ProbesTheColumnsOfASmallMatrixOneByOne) {
  for (const int size : {1, 2, 9, 60}) {
    Rows rows = scattered(size, size, 3);
    rows.expectFound();
    EXPECT_EQ(rows.probes, size);
  }
}

TEST(PatternSearch, NeedsProbesLikeTheLogarithmOfTheColumns) {
  const int entries = 5;
  for (const int columns : {1000, 100'000, 10'000'000}) {
    Rows rows = scattered(1000, columns, entries);
    rows.expectFound();
    EXPECT_LE(rows.probes, 4 * entries * (std::log2(columns) + 8));
  }
}

TEST(PatternSearch, ConfirmsACompletePatternWithFewProbes) {
  Rows rows = scattered(500, 1'000'000, 5);
  Lists known = rows.pattern;
  rows.search(known);
  EXPECT_TRUE(known == rows.pattern);
  EXPECT_EQ(rows.probes, 32 * 5);
}

TEST(PatternSearch, AddsOneMissingEntryAndKeepsThoseThatNoLongerRespond) {
  Rows rows = scattered(500, 5000, 5);
  const Lists all = rows.pattern;
  Lists known = all;
  known[123].pop_back();
  rows.pattern[7].clear();
  rows.search(known);
  EXPECT_TRUE(known == all);
}

TEST(PatternSearch, CostsLittleMoreThanSingleColumnsWithAFullRow) {
  for (const int stride : {1, 7, 40, 150}) {
    Rows rows = scattered(100, 10'000, 3);
    rows.pattern[50].clear();
    for (int j = 0; j < rows.columns; j += stride) rows.pattern[50].push_back(j);
    rows.expectFound();
    EXPECT_LE(rows.probes, 1.5 * rows.columns) << stride;
  }
}

TEST(PatternSearch, AsksInBatchesOfBoundedSize) {
  Rows rows = scattered(9000, 9000, 1);
  rows.pattern[0].resize(rows.columns);
  std::iota(rows.pattern[0].begin(), rows.pattern[0].end(), 0);
  rows.expectFound();
  EXPECT_LE(rows.largestAnswer, (1U << 26) + rows.pattern.size());
}

TEST(PatternSearchOnRanks, AgreesOnTheProbesWhereARankHasNoRows) {
  const Team team(Teuchos::DefaultComm<int>::getComm());
  Rows rows = scattered(team.rank() == 1 ? 0 : 200, 50'000, 3 + team.rank());
  rows.expectFound(team);
  EXPECT_EQ(team.max(rows.probes), rows.probes);
  Lists known = rows.pattern;
  if (team.rank() == 0) known[0].pop_back();
  rows.search(known, team);
  EXPECT_TRUE(known == rows.pattern);
}

}  // namespace
}  // namespace LSCM::Details
