#include "linear/block/BlockQr.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "base/Failure.hpp"
#include "base/Stopwatch.hpp"

namespace LSCM::Details {

BlockQr::BlockQr(Collocation& collocation, Seconds& seconds)
    : collocation_(collocation),
      seconds_(seconds),
      kernels_(bestKernels()),
      assembly_(collocation),
      blocks_(kernels_, collocation.tiling().range.count, collocation.tiling().stride,
              collocation.space().columns(), collocation.tiling().lanes) {}

int BlockQr::lanesFor(int columns, int intervals) {
  // A tile of more columns than this falls out of the second-level cache.
  constexpr int mostColumns = 120;
  const int lanes = bestKernels().lanes;
  return 2 * intervals > lanes && columns <= mostColumns ? lanes : 1;
}

double BlockQr::bytesFor(double intervals, double rows, double columns, double ends) {
  return sizeof(double) * intervals *
         ((std::max(rows, columns) + Tiling::mostLanes) * (columns + 1) + 3 * columns + 13 * ends * ends);
}

std::pair<Group, int> BlockQr::locate(int interval, int column) const {
  const Space& space = collocation_.space();
  if (column < space.interior()) return {2LL * interval + 1, column};
  const int end = column - space.interior();
  return {2LL * (interval + end / space.ends()), end % space.ends()};
}

std::set<Group> BlockQr::keptGroups(const std::vector<ConditionEntry>& entries) const {
  std::set<Group> kept{0, 2LL * collocation_.mesh().intervals()};
  for (const ConditionEntry& entry : entries) {
    const Group group = locate(entry.interval, entry.column).first;
    kept.insert(group);
    if (group % 2 == 1) kept.insert({group - 1, group + 1});
  }
  return kept;
}

void BlockQr::factorRoot(const std::vector<ConditionEntry>& entries) {
  const Space& space = collocation_.space();
  Fronts& root = root_.emplace(kernels_, space.ends(), space.interior());
  for (const int number : merged_->pending()) root.add(merged_->element(number));
  conditionElements_.assign(collocation_.conditions().count(), -1);
  for (auto first = entries.begin(); first != entries.end();) {
    const int row = first->row;
    const auto end =
        std::find_if(first, entries.end(), [row](const ConditionEntry& e) { return e.row != row; });
    Element element;
    std::map<Group, int> start;
    int columns = 0;
    for (auto entry = first; entry != end; ++entry) {
      const Group group = locate(entry->interval, entry->column).first;
      if (!start.emplace(group, columns).second) continue;
      element.groups.push_back(group);
      columns += root.size(group);
    }
    element.rows = Matrix(1, columns);
    for (; first != end; ++first) {
      const auto [group, place] = locate(first->interval, first->column);
      element.rows(0, start[group] + place) += first->value;
    }
    conditionElements_[row] = root.add(std::move(element));
  }
  for (const Group group : root.pendingGroups()) root.eliminate(group);
}

/// Each tile is factored while it is in cache, unless only the calling thread may evaluate the model.
bool BlockQr::factorBlocks(const Piecewise& x, Residual& residual) {
  const Tiling& tiling = collocation_.tiling();
  const Threads& threads = collocation_.team().threads();
  const bool defers = collocation_.modelThreads().count() < threads.count();
  blocks_.profile().clear();
  std::vector<Profile> profiles(threads.count(), blocks_.profile());
  std::atomic<bool> zeroPivot = false;
  const auto factorTiles = [&](int worker, int begin, int end) {
    for (int tile = begin; tile < end; ++tile) blocks_.factor(tile, profiles[defers ? 0 : worker]);
    for (int i = begin * tiling.lanes; i < std::min(end * tiling.lanes, tiling.range.count); ++i) {
      if (blocks_.hasZeroPivot(i, collocation_.space().interior())) zeroPivot = true;
    }
  };
  double factoring = 0;
  const auto use = [&](const Samples& samples) {
    assembly_.widen(samples, profiles[samples.worker]);
    assembly_.fill(samples, blocks_.tile(samples.firstTile), blocks_.tileSize(), tiling.stride);
    double ofOthers = 0;
    const Stopwatch watch(samples.worker == 0 ? factoring : ofOthers);
    if (!defers) factorTiles(samples.worker, samples.firstTile, samples.firstTile + samples.tiles);
  };
  {
    const Stopwatch assembling(seconds_.assemble);
    collocation_.linearise(x, residual, use, true);
  }
  seconds_.assemble -= factoring;
  seconds_.factor += factoring;
  const Stopwatch watch(seconds_.factor);
  if (defers) threads.split(blocks_.count(), 1, factorTiles);
  for (const Profile& own : profiles) blocks_.profile().include(own);
  return zeroPivot;
}

bool BlockQr::merge(const Piecewise& x, Residual& residual, std::vector<ConditionEntry>& entries) {
  const Team& team = collocation_.team();
  const Space& space = collocation_.space();
  const Tiling& tiling = collocation_.tiling();
  const bool zeroPivot = factorBlocks(x, residual);
  const Stopwatch watch(seconds_.factor);
  entries = collocation_.conditions().entries(assembly_.columns(), collocation_.mesh());
  team.together([&] {
    const std::set<Group> kept = keptGroups(entries);
    if (!chain_ || kept != kept_)
      chain_.emplace(kernels_, blocks_, tiling.range, space.ends(), kept, team.threads());
    kept_ = kept;
    merged_.emplace(kernels_, space.ends(), space.interior());
    for (Element& element : chain_->factor()) merged_->add(std::move(element));
    ownElements_ = length(merged_->pending());
  });
  tree_.emplace(team, collocation_.mesh().intervals(), kept_, *merged_);
  return zeroPivot || chain_->hasZeroPivot() || merged_->hasZeroPivot();
}

Matrix BlockQr::factorEquations(const Piecewise& x, Residual& residual) {
  std::vector<ConditionEntry> none;
  merge(x, residual, none);
  const int k = collocation_.space().ends();
  Matrix rows(2 * k, 2 * k);
  if (collocation_.team().rank() == 0 && k > 0) {
    const Element& element = merged_->element(merged_->pending().at(0));
    for (int j = 0; j < 2 * k; ++j)
      for (int i = 0; i < element.rows.rows(); ++i)
        rows(i, element.groups[j / k] == 0 ? j % k : k + j % k) = element.rows(i, j);
  }
  std::vector<double> entries(rows.data(), rows.data() + 4 * k * k);
  collocation_.team().broadcast(entries, 0);
  std::copy(entries.begin(), entries.end(), rows.data());
  return rows;
}

void BlockQr::extend(const double* ends, Residual& scratch, Piecewise& x) {
  const int k = collocation_.space().ends();
  scratch.rows.zero();
  up(scratch.rows.data());
  GroupValues values{{0, {ends, ends + k}},
                     {2LL * collocation_.mesh().intervals(), {ends + k, ends + 2 * k}}};
  down(values, scratch.rows.data(), x);
}

void BlockQr::factor(const Piecewise& x, Residual& residual) {
  const Team& team = collocation_.team();
  std::vector<ConditionEntry> entries;
  const bool zeroPivot = merge(x, residual, entries);
  const Stopwatch watch(seconds_.factor);
  team.together([&] {
    if (team.rank() == 0) factorRoot(entries);
  });
  if (team.any(zeroPivot || (root_ && root_->hasZeroPivot()))) {
    throw Failure{
        Status::Singular,
        "The discrete problem has no unique solution. Check that every unknown occurs in the equations, "
        "and that no condition is missing."};
  }
}

double BlockQr::up(double* y) {
  const double squares = chain_->reflect(y);
  for (int number = 0; number < ownElements_; ++number)
    chain_->remainder(number, y, merged_->element(number).rhs);
  return squares + tree_->up(*merged_);
}

void BlockQr::down(GroupValues& values, double* y, Piecewise& x) {
  tree_->down(*merged_, values);
  chain_->substitute(values, y, x.on(x.range().first));
}

double BlockQr::solve(const Piecewise& /*x*/, Residual& residual, Piecewise& step) {
  const Stopwatch watch(seconds_.solve);
  double squares = up(residual.rows.data());
  GroupValues values;
  if (root_) {
    for (int i = 0; i < length(merged_->pending()); ++i)
      root_->element(i).rhs = merged_->element(merged_->pending()[i]).rhs;
    for (int row = 0; row < length(conditionElements_); ++row) {
      if (conditionElements_[row] >= 0)
        root_->element(conditionElements_[row]).rhs[0] = residual.conditions[row];
    }
    squares += root_->reflect(0, root_->steps());
    root_->substitute(0, root_->steps(), values);
  }

  down(values, residual.rows.data(), step);
  return std::sqrt(collocation_.team().sum(squares));
}

}  // namespace LSCM::Details
