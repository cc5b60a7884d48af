#include "problem/Colouring.hpp"

#include <algorithm>

namespace LSCM::Details {
namespace {

using Row = std::vector<int>;

/// As places: this rank's rows, and those of other ranks that have one of its columns.
std::vector<Row> rowsAround(const Pattern& pattern, const Halo& halo) {
  const Team& team = halo.share().team();
  const std::vector<int> owners = halo.owners();
  std::vector<Row> rows(pattern.size());
  std::vector<std::vector<double>> parts(team.size());
  std::vector<int> lastSent(team.size(), -1);
  for (int i = 0; i < pattern.size(); ++i) {
    for (int pair = pattern.rowStart[i]; pair < pattern.rowStart[i + 1]; ++pair)
      rows[i].push_back(halo.place(pattern.columns[pair]));
    for (int pair = pattern.rowStart[i]; pair < pattern.rowStart[i + 1]; ++pair) {
      const int owner = owners[pattern.columns[pair]];
      if (owner == team.rank() || std::exchange(lastSent[owner], i) == i) continue;
      parts[owner].push_back(length(rows[i]));
      parts[owner].insert(parts[owner].end(), rows[i].begin(), rows[i].end());
    }
  }
  const std::vector<double> arrived = team.exchange(parts);
  for (auto next = arrived.begin(); next != arrived.end(); next += 1 + length(rows.back()))
    rows.emplace_back(next + 1, next + 1 + static_cast<int>(*next));
  return rows;
}

/// Each rank colours its columns greedily. Of two that clash across ranks, the later place tries again
/// (Gebremedhin and Manne).
std::vector<double> ownColours(std::vector<Row> rows, const Halo& near) {
  const Share& share = near.share();
  std::vector<int> needed;
  for (const Row& row : rows) needed.insert(needed.end(), row.begin(), row.end());
  const Halo halo(std::make_shared<Share>(share), needed);
  std::vector<std::vector<int>> rowsOf(share.count());
  for (int i = 0; i < length(rows); ++i) {
    for (int& column : rows[i]) {
      column = halo.find(column);
      if (column < share.count()) rowsOf[column].push_back(i);
    }
  }
  std::vector<double> colours(halo.size(), -1);
  for (bool open = true; open;) {
    std::vector<int> barredFor;
    for (int j = 0; j < share.count(); ++j) {
      if (colours[j] >= 0) continue;
      for (const int i : rowsOf[j]) {
        for (const int other : rows[i]) {
          const auto taken = static_cast<int>(colours[other]);
          if (taken >= length(barredFor)) barredFor.resize(taken + 1, -1);
          if (taken >= 0) barredFor[taken] = j;
        }
      }
      const auto isFree = [j](int barred) { return barred != j; };
      colours[j] =
          static_cast<double>(std::find_if(barredFor.begin(), barredFor.end(), isFree) - barredFor.begin());
    }
    colours = halo.spread({colours.begin(), colours.begin() + share.count()});
    bool clashes = false;
    for (int j = 0; j < share.count(); ++j) {
      const auto wins = [&](int other) {
        return colours[other] == colours[j] && halo.place(other) < halo.place(j);
      };
      const auto loses = [&](int i) { return std::any_of(rows[i].begin(), rows[i].end(), wins); };
      if (std::none_of(rowsOf[j].begin(), rowsOf[j].end(), loses)) continue;
      colours[j] = -1;
      clashes = true;
    }
    open = share.team().any(clashes);
  }
  colours.resize(share.count());
  return colours;
}

}  // namespace

std::vector<Colour> coloursOf(const Pattern& pattern, const Halo& halo) {
  const Team& team = halo.share().team();
  if (team.size() == 1) return coloursOf(pattern);
  const std::vector<double> colourOf = halo.spread(ownColours(rowsAround(pattern, halo), halo));
  const double last = team.max(colourOf.empty() ? 0 : *std::max_element(colourOf.begin(), colourOf.end()));
  std::vector<Colour> colours(static_cast<int>(last) + 1);
  for (int j = 0; j < halo.share().count(); ++j) colours[static_cast<int>(colourOf[j])].columns.push_back(j);
  for (int pair = 0; pair < pattern.count(); ++pair)
    colours[static_cast<int>(colourOf[pattern.columns[pair]])].pairs.push_back(pair);
  return colours;
}

}  // namespace LSCM::Details
