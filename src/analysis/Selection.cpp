#include "analysis/Selection.hpp"

#include <numeric>
#include <set>

namespace LSCM::Details {
namespace {

/// Of the rows whose pivot is within this factor of the best, the first in the order is taken.
constexpr double pivotSlack = 100;

/// What a condition does to each member of the family, relative to the size of its terms.
struct Candidate {
  std::vector<Uncertain> row;
  std::set<int> from;  ///< the conditions whose rows have been subtracted
  bool taken = false;

  /// The column of its largest entry that is not zero, or -1.
  int pivot() const {
    int best = -1;
    for (int s = 0; s < length(row); ++s) {
      if (row[s].isSignificant() && (best < 0 || std::abs(row[s].value()) > std::abs(row[best].value())))
        best = s;
    }
    return best;
  }
};

template <class Gradient>
Candidate candidateFor(const std::vector<Reading>& readings, const Gradient& gradient, const Family& family) {
  Candidate candidate{std::vector<Uncertain>(family.members), {}};
  double size = 0;
  for (int i = 0; i < length(readings); ++i) {
    const Reading& reading = readings[i];
    const Family::Snapshot& snapshot = family.at.at(reading.time);
    size +=
        std::abs(gradient(i)) * snapshot.scales[reading.unknown] / (reading.derivative ? snapshot.unit : 1);
    // The gradient has rounding errors of its own.
    Uncertain factor = Uncertain::exactly(gradient(i));
    factor.of[1 + i % 3] *= 1 + 4 * epsilon;
    for (int s = 0; s < family.members; ++s)
      candidate.row[s] +=
          factor * (reading.derivative ? snapshot.slopes : snapshot.values)(reading.unknown, s);
  }
  for (Uncertain& entry : candidate.row) entry = (size > 0 ? 1 / size : 1) * entry;
  return candidate;
}

/// Gaussian elimination with threshold pivoting among the rows in `order`. It changes all other rows as well.
/// Returns the rows taken, with their pivot columns.
std::vector<std::pair<int, int>> takeIndependent(std::vector<Candidate>& candidates,
                                                 const std::vector<int>& order) {
  std::vector<std::pair<int, int>> taken;
  const auto quality = [&candidates](int i) {
    const int pivot = candidates[i].taken ? -1 : candidates[i].pivot();
    return pivot < 0 ? 0 : std::min(1.0, std::abs(candidates[i].row[pivot].value()));
  };
  while (true) {
    double best = 0;
    for (const int i : order) best = std::max(best, quality(i));
    if (best == 0) return taken;
    const int chosen =
        *std::find_if(order.begin(), order.end(), [&](int i) { return quality(i) >= best / pivotSlack; });
    Candidate& source = candidates[chosen];
    const int pivot = source.pivot();
    source.taken = true;
    taken.emplace_back(chosen, pivot);
    for (Candidate& other : candidates) {
      if (&other == &source) continue;
      if (other.row[pivot].isSignificant()) {
        other.from.insert(chosen);
        other.from.insert(source.from.begin(), source.from.end());
      }
      const Uncertain factor = other.row[pivot] / source.row[pivot];
      for (int s = 0; s < length(other.row); ++s) other.row[s] -= factor * source.row[s];
      other.row[pivot] = {};
    }
  }
}

Matrix nullSpace(const std::vector<Candidate>& candidates, const std::vector<std::pair<int, int>>& pivots,
                 int members) {
  Matrix open(members, members - length(pivots));
  for (int s = 0, column = 0; s < members; ++s) {
    if (std::any_of(pivots.begin(), pivots.end(), [s](const auto& pivot) { return pivot.second == s; }))
      continue;
    open(s, column) = 1;
    for (const auto& [row, pivot] : pivots)
      open(pivot, column) = -candidates[row].row[s].value() / candidates[row].row[pivot].value();
    ++column;
  }
  return open;
}

}  // namespace

Selection selectConditions(const ProblemData& problem, const ConditionRows& rows, const Family& family,
                           const std::vector<int>& preferred) {
  const int count = length(problem.conditions);
  std::vector<bool> differentiated(problem.size());
  for (const int j : problem.differentiated) differentiated[j] = true;
  std::vector<Candidate> candidates;
  std::vector<int> priority;
  for (int i = 0; i < count; ++i) {
    const std::vector<Reading>& readings = problem.conditions[i].readings;
    candidates.push_back(candidateFor(
        readings, [&](int r) { return rows.gradient(i, r); }, family));
    const bool plain = std::all_of(readings.begin(), readings.end(), [&](const Reading& r) {
      return differentiated[r.unknown] && !r.derivative;
    });
    priority.push_back(std::binary_search(preferred.begin(), preferred.end(), i) ? 0 : plain ? 1 : 2);
  }
  std::vector<Reading> offers;
  for (const double t : std::set{family.at.begin()->first, family.at.rbegin()->first}) {
    for (int j = 0; j < problem.size(); ++j) {
      if (!differentiated[j]) continue;
      offers.push_back({j, t, false});
      candidates.push_back(candidateFor(
          {offers.back()}, [](int /*reading*/) { return 1.0; }, family));
    }
  }

  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&priority](int a, int b) { return priority[a] < priority[b]; });
  const auto nominal = std::stable_partition(order.begin(), order.end(), [&problem](int i) {
    return !problem.conditions[i].nominal && !problem.conditions[i].implied;
  });
  std::vector<std::pair<int, int>> pivots = takeIndependent(candidates, {order.begin(), nominal});
  for (const auto& pivot : takeIndependent(candidates, {nominal, order.end()})) pivots.push_back(pivot);
  Selection selection;
  selection.open = nullSpace(candidates, pivots, family.members);
  for (int i = 0; i < count; ++i) {
    if (candidates[i].taken) {
      selection.active.push_back(i);
    } else if (!problem.conditions[i].implied) {
      selection.surplus.push_back({i, {candidates[i].from.begin(), candidates[i].from.end()}});
    }
  }
  order.resize(offers.size());
  std::iota(order.begin(), order.end(), count);
  std::vector<std::pair<int, int>> completing = takeIndependent(candidates, order);
  std::sort(completing.begin(), completing.end());
  for (const auto& pivot : completing) selection.missing.push_back(offers[pivot.first - count]);
  return selection;
}

}  // namespace LSCM::Details
