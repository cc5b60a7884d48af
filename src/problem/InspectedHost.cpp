#include "problem/InspectedHost.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "problem/Colouring.hpp"
#include "problem/Differences.hpp"
#include "problem/HostMatrix.hpp"
#include "problem/MatrixCheck.hpp"

namespace LSCM::Details {
namespace {

// Up to this size a model is solved with dense blocks. Unless it stores a pattern it gets the full one, from
// which no entry can be missing.
constexpr int largestFull = 64;

/// A point to try: its time as a fraction of the interval, and the shift of x as a multiple of its scale.
struct Trial {
  double time;
  double reach;
};
// Small and positive shifts are the least likely to leave the domain. They move off the kinks and zeros that
// initial values tend to lie on.
constexpr double nearReach = 1e-4;
// The last goes far enough to show a W that is frozen, or lacks a term that vanishes at the start.
constexpr std::array<Trial, 4> nearTrials{
    {{0, nearReach}, {0.437, nearReach}, {0.874, nearReach}, {0.53, 0.1}}};
// Long shifts of both signs, and the last time, reach other branches of the model.
constexpr std::array<Trial, 5> farTrials{{{1, nearReach}, {0.19, 2}, {0.31, -2}, {0.62, 100}, {0.75, -100}}};

/// The size of each initial value, or 1 for 0. A derivative changes that much within the interval, or faster.
ByOrder<std::vector<double>> typicalSizes(const HostPoint& initial, Interval interval) {
  const double rate = std::max(1.0, 1 / (interval.end - interval.begin));
  ByOrder<std::vector<double>> sizes;
  for (const double value : initial.x[0]) {
    sizes[0].push_back(value == 0 ? 1 : std::abs(value));
    for (int k = 1; k < length(sizes); ++k) sizes[k].push_back(sizes[k - 1].back() * rate);
  }
  return sizes;
}

class HostInspector {
 public:
  HostInspector(const std::shared_ptr<const Host>& host, const HostPoint& initial, Interval interval)
      : host_(*host),
        n_(host->unknowns().count()),
        interval_(interval),
        result_(host),
        equations_(result_.equations),
        rows_(n_) {
    equations_.typical = typicalSizes(initial, interval);
    result_.initial = initial;
  }

  InspectedHost run() && {
    findWrittenValues();
    near_ = pointsOf(nearTrials);
    if (equations_.order == 2 && !anyOf(rowsReading(2, allUnknowns()))) lowerOrder();
    result_.usesDifferences = !host_.hasMatrix(equations_.order);
    result_.isMatrixFree =
        result_.usesDifferences && host_.solver() == Host::Solver::Preferred && host_.size() > largestFull;
    if (result_.isMatrixFree) {
      findDifferentiated();
      return std::move(result_);
    }
    findPattern();
    if (!result_.usesDifferences && !host_.isLinear()) checkMatrix();
    findOccurrences();
    setPinnedValues();
    return std::move(result_);
  }

 private:
  HostPoint pointOf(Trial trial) {
    HostPoint at = result_.initial;
    if (interval_.hasEnd())
      at.t = std::min(interval_.end, at.t + trial.time * (interval_.end - interval_.begin));
    const long long perUnknown = equations_.order + 1;
    for (int j = 0; j < n_; ++j) {
      long long draw = draws_ + perUnknown * equations_.placeOf(j);
      at.x[0][j] += trial.reach * equations_.typical[0][j] * (1 + std::abs(noise(++draw))) / 2;
      for (int k = 1; k <= equations_.order; ++k)
        at.x[k][j] += std::max(1.0, std::abs(trial.reach)) * equations_.typical[k][j] * noise(++draw);
    }
    draws_ += perUnknown * host_.size();
    return at;
  }

  /// Those in the model's domain. Where a shift leaves it, the opposite one is tried.
  template <std::size_t count>
  std::vector<HostPoint> pointsOf(const std::array<Trial, count>& trials) {
    std::vector<HostPoint> points;
    for (const Trial& trial : trials) {
      for (const double reach : {trial.reach, -trial.reach}) {
        HostPoint at = pointOf({trial.time, reach});
        if (!equations_.isFinite(equations_.probe(at))) continue;
        points.push_back(std::move(at));
        break;
      }
    }
    return points;
  }

  /// Runs a step at each point. Only the initial one has to be in the domain of the derivatives.
  template <class Step>
  void atAllPoints(const Step& step) const {
    step(result_.initial);
    for (const std::vector<HostPoint>* const points : {&near_, &far_}) {
      for (const HostPoint& at : *points) {
        try {
          step(at);
        } catch (const std::exception&) {
          continue;
        }
      }
    }
  }

  /// A boundary value is written whether x lies above or below it. A model that only clips x writes on one
  /// side.
  void findWrittenValues() {
    const std::vector<double> first = equations_.rawValues(result_.initial);
    std::vector<std::vector<double>> sides;
    for (const double reach : {nearReach, -nearReach}) {
      HostPoint at = pointOf({0, reach});
      for (int j = 0; j < n_; ++j) at.x[0][j] -= first[n_ + j];
      try {
        sides.push_back(equations_.rawValues(at));
      } catch (const std::exception&) {
        continue;
      }
    }
    std::string fault;
    for (int j = 0; j < n_ && !sides.empty() && fault.empty(); ++j) {
      const auto writes = [&](const std::vector<double>& values) { return std::abs(values[n_ + j]) > 0; };
      if (!std::all_of(sides.begin(), sides.end(), writes)) continue;
      result_.initial.x[0][j] -= first[n_ + j];
      equations_.kinds[j] = RowKind::Written;
      if (sides[0][j] == 0) continue;
      fault = concat("The model writes ", result_.initial.x[0][j], " into ",
                     host_.nameOf(equations_.placeOf(j)), ", but row ", equations_.indexOfRow(j), " of f is ",
                     sides[0][j], ". Set that row to 0, or leave x as it is and make the row x - g.");
    }
    equations_.refuse<std::invalid_argument>(fault);
  }

  /// The rows that depend on derivative k of any of these unknowns.
  std::vector<bool> rowsReading(int k, const std::vector<int>& unknowns) const {
    std::vector<bool> reading(n_);
    atAllPoints([&](const HostPoint& at) {
      const std::vector<double> r = equations_.residual(at);
      const std::vector<bool> rows = equations_.rowsReading(at, k, unknowns, r, r);
      for (int i = 0; i < n_; ++i) reading[i] = reading[i] || rows[i];
    });
    return reading;
  }

  std::vector<int> allUnknowns() const {
    std::vector<int> all(n_);
    std::iota(all.begin(), all.end(), 0);
    return all;
  }

  bool anyOf(const std::vector<bool>& flags) const {
    return host_.team().any(std::find(flags.begin(), flags.end(), true) != flags.end());
  }

  /// Products show only rows. So the unknowns of the rows with a derivative are tried as the differentiated
  /// ones; if another's derivative occurs, all count as such.
  void findDifferentiated() {
    result_.reads.fill(std::vector<bool>(n_));
    result_.reads[1] = rowsReading(1, allUnknowns());
    std::vector<int> others;
    for (int j = 0; j < n_; ++j) {
      if (!result_.reads[1][j]) others.push_back(j);
    }
    if (anyOf(rowsReading(1, others))) result_.reads[1].assign(n_, true);
  }

  void lowerOrder() {
    equations_.order = 1;
    for (HostPoint& at : near_) at.x[2].assign(n_, 0);
  }

  /// Adds to the pattern that is known.
  void findPattern() {
    for (int i = 0; i < n_; ++i) {
      const bool hasDiagonal = equations_.kinds[i] == RowKind::Written || equations_.order == 0;
      if (hasDiagonal && rows_[i].empty()) rows_[i] = {equations_.placeOf(i)};
    }
    const bool stored = !result_.usesDifferences && storesPattern(equations_, result_.initial);
    if (!stored) far_ = pointsOf(farTrials);
    if (!stored && host_.size() <= largestFull) {
      rows_.assign(n_, Share::whole(host_.team(), host_.size()).places());
    } else {
      const auto add = result_.usesDifferences ? addPairsOfResidual : addPairsOfW;
      atAllPoints([&](const HostPoint& at) { add(equations_, at, rows_); });
    }
    equations_.setPattern(rows_);
    if (!stored) equations_.colours = coloursOf(equations_.pattern, equations_.halo);
  }

  void checkMatrix() {
    std::vector<HostPoint> points;
    for (const HostPoint& at : near_) {
      try {
        lineariseByW(equations_, at);
        points.push_back(at);
      } catch (const std::exception&) {
        continue;
      }
    }
    if (points.empty()) {
      result_.warnings.emplace_back("The model's W was not checked, since no point tried was in its domain.");
      return;
    }
    const std::optional<std::string> inexact = checkW(equations_, points);
    if (!inexact) return;
    result_.warnings.push_back(concat("The model's W does not match its f. ", *inexact,
                                      " Differences are used in place of W, which takes longer."));
    result_.usesDifferences = true;
    findPattern();
  }

  void findOccurrences() {
    const int count = equations_.pattern.count();
    ByOrder<std::vector<bool>> seen;
    seen.fill(std::vector<bool>(count));
    result_.occurs.fill(std::vector<bool>(count, true));
    atAllPoints([&](const HostPoint& at) {
      const Linearisation linear = result_.linearise(at);
      for (int k = 0; k <= equations_.order; ++k) {
        for (int pair = 0; pair < count; ++pair) {
          if (linear.by[k][pair] != 0 && std::isfinite(linear.by[k][pair])) seen[k][pair] = true;
        }
      }
    });
    result_.occurs = seen;
    for (int k = 0; k < length(seen); ++k) {
      std::vector<double> counts(equations_.halo.size());
      for (int pair = 0; pair < count; ++pair)
        counts[equations_.pattern.columns[pair]] += seen[k][pair] ? 1 : 0;
      counts = equations_.halo.collect(counts);
      result_.reads[k].assign(counts.begin(), counts.end());
    }
  }

  /// A pinned row c (x_j - g) gives the initial x_j = g, which a nominal vector often lacks.
  void setPinnedValues() {
    const std::vector<RowKind>& kinds = equations_.kinds;
    if (!host_.team().any(std::find(kinds.begin(), kinds.end(), RowKind::Pinned) != kinds.end())) return;
    const Pattern& pattern = equations_.pattern;
    const Linearisation linear = result_.linearise(result_.initial);
    std::vector<double> corrections(equations_.halo.size());
    for (int i = 0; i < n_; ++i) {
      std::vector<int> pairs;
      for (int pair = pattern.rowStart[i]; pair < pattern.rowStart[i + 1]; ++pair) {
        if (result_.occurs[0][pair]) pairs.push_back(pair);
      }
      if (kinds[i] != RowKind::Pinned || pairs.size() != 1) continue;
      const double correction = linear.r[i] / linear.by[0][pairs[0]];
      if (std::isfinite(correction)) corrections[pattern.columns[pairs[0]]] = correction;
    }
    corrections = equations_.halo.collect(corrections);
    for (int j = 0; j < n_; ++j) result_.initial.x[0][j] -= corrections[j];
  }

  const Host& host_;
  int n_;
  Interval interval_;
  InspectedHost result_;
  HostEquations& equations_;
  RowLists rows_;
  std::vector<HostPoint> near_;
  std::vector<HostPoint> far_;
  long long draws_ = 0;
};

}  // namespace

Linearisation InspectedHost::linearise(const HostPoint& at) const {
  return usesDifferences ? lineariseByDifferences(equations, at, occurs) : lineariseByW(equations, at);
}

InspectedHost inspect(const std::shared_ptr<const Host>& host, const HostPoint& initial, Interval interval) {
  return HostInspector(host, initial, interval).run();
}

}  // namespace LSCM::Details
