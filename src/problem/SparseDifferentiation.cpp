// The columns of the Jacobian are x and then x', 2 m in all, so that a diagonal mass matrix takes one colour.

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>
#include <stdexcept>

#include "LSCM_Differentiation.hpp"
#include "base/Noise.hpp"
#include "base/Spare.hpp"
#include "problem/Pattern.hpp"
#include "problem/PatternSearch.hpp"

namespace LSCM::Details {
namespace {

// One direction of each pass is kept for a check.
constexpr int groupsPerPass = mostDirections - 1;
// The check allows this much of a row's sum of magnitudes: far above rounding, and far below what slows
// Newton's method.
constexpr double checkTolerance = 1e-11;
// A row that fails the check by cancellation alone is from then on allowed this multiple of its defect.
constexpr double slackFactor = 100;
// The first search is this far, relatively, from the given point. Initial values are often 0, where
// pow(x, 2) hides its argument and sqrt(x) has no derivative; small positive shifts seldom leave a domain.
constexpr double searchShift = 1e-6;

using Lists = std::vector<std::vector<int>>;

/// The check's direction w, with entries between 1 and 2.
double weightOf(int column) { return 1.5 + noise(column) / 2; }

/// A coloured pattern. It does not change once it is shared.
struct Plan {
  struct Entry {
    int column;
    int colour;
    int pair;
  };

  Plan(const Lists& rows, std::vector<double> rowSlack)
      : colourOf(2 * rows.size()), slack(std::move(rowSlack)) {
    const int m = length(rows);
    Pairs all;
    for (int i = 0; i < m; ++i)
      for (const int column : rows[i]) all.emplace_back(i, column);
    entries.reserve(all.size());
    for (const Colour& colour : coloursOf(Pattern(2 * m, std::move(all)))) {
      for (const int column : colour.columns) colourOf[column] = colours;
      ++colours;
    }
    std::vector<int> unknowns;
    for (int i = 0; i < m; ++i) {
      unknowns.clear();
      for (const int column : rows[i]) unknowns.push_back(column % m);
      std::sort(unknowns.begin(), unknowns.end());
      unknowns.erase(std::unique(unknowns.begin(), unknowns.end()), unknowns.end());
      for (const int column : rows[i]) {
        const auto place = std::lower_bound(unknowns.begin(), unknowns.end(), column % m) - unknowns.begin();
        entries.push_back({column, colourOf[column], length(pairs) + static_cast<int>(place)});
      }
      for (const int unknown : unknowns) pairs.push_back({i, unknown, 0, 0});
      rowStart.push_back(length(entries));
    }
  }

  /// Its own columns together with those found.
  Lists joinedWith(const Lists& found) const {
    Lists rows = found;
    for (int i = 0; i < length(rows); ++i) {
      for (int e = rowStart[i]; e < rowStart[i + 1]; ++e) rows[i].push_back(entries[e].column);
      std::sort(rows[i].begin(), rows[i].end());
      rows[i].erase(std::unique(rows[i].begin(), rows[i].end()), rows[i].end());
    }
    return rows;
  }

  std::vector<int> rowStart{0};
  std::vector<Entry> entries;
  std::vector<Partials> pairs;  ///< with values of 0
  std::vector<int> colourOf;
  int colours = 0;
  std::vector<double> slack;  ///< per row, the relative defect that the check allows
};

/// A row that fails the check.
struct Suspect {
  int row;
  double defect;  ///< relative
};

/// Evaluations of the residual at one point, in different directions.
class Passes {
 public:
  Passes(const SparseDifferentiation::Residual& residual, double t, const double* x, const double* dx,
         std::vector<Dual>& own)
      : residual_(residual), m_(length(own) / 3), t_(t), x_(x), dx_(dx), own_(own) {}

  /// The columns of the wanted rows, and none for the others.
  Lists search(const std::vector<bool>& wanted) {
    Lists rows(m_);
    const auto probe = [&](int groups, const std::function<int(int)>& groupOf) {
      std::vector<int> group(own_.size() - m_);
      for (int column = 0; column < 2 * m_; ++column) group[column] = groupOf(column);
      std::vector<bool> moved(wanted.size() * groups);
      const auto mark = [&](int row, int g) { moved[static_cast<std::size_t>(row) * groups + g] = true; };
      for (int first = 0; first < groups; first += groupsPerPass) {
        const int count = std::min(groupsPerPass, groups - first);
        const std::vector<int> singular = probeTogether(group, first, count, wanted, mark);
        for (int g = first; g < first + count && !singular.empty(); ++g) probeAlone(group, g, singular, mark);
      }
      return moved;
    };
    searchPattern(2 * m_, probe, Team(), rows);
    return rows;
  }

  /// Sets the partials from one direction per colour. If the pattern is complete, the entries J give the
  /// derivative J w in one more direction, and no colour moves a row in which it has no entry.
  std::vector<Suspect> differentiate(const Plan& plan, std::vector<Partials>& partials) {
    partials = plan.pairs;
    std::vector<Check> checks(m_);
    for (int first = 0; first < plan.colours; first += groupsPerPass) {
      const int count = std::min(groupsPerPass, plan.colours - first);
      const bool checking = first == 0;
      run([&](int column) {
        const int direction = plan.colourOf[column] - first;
        if (!checking) return Dual(count, direction, valueOf(column));
        Dual seed(count + 1, count, valueOf(column));
        seed.fastAccessDx(count) = weightOf(column);
        if (direction < count) seed.fastAccessDx(direction) = 1;
        return seed;
      });
      for (int i = 0; i < m_; ++i) {
        if (checking) checks[i].defect = result(i).dx(count);
        readRow(plan, i, first, count, partials, checks[i]);
      }
    }
    std::vector<Suspect> suspects;
    for (int i = 0; i < m_; ++i) {
      const auto [defect, size, strays] = checks[i];
      if (!std::isfinite(defect)) continue;
      if (strays > 0 || std::abs(defect) > plan.slack[i] * (size + std::abs(defect)))
        suspects.push_back({i, defect == 0 ? 0 : std::abs(defect) / (size + std::abs(defect))});
    }
    return suspects;
  }

 private:
  struct Check {
    double defect = 0;  ///< the derivative in the direction w, less J w
    double size = 0;    ///< |J| w
    int strays = 0;     ///< colours that move the row and have no entry in it
  };

  double valueOf(int column) const { return column < m_ ? x_[column] : dx_[column - m_]; }
  const Dual& result(int row) const { return own_[2 * m_ + row]; }

  template <class Seed>
  void run(const Seed& seed) {
    for (int column = 0; column < 2 * m_; ++column) own_[column] = seed(column);
    for (int i = 0; i < m_; ++i) own_[2 * m_ + i] = Dual(0);
    residual_(t_, own_.data());
  }

  void readRow(const Plan& plan, int row, int first, int count, std::vector<Partials>& partials,
               Check& check) const {
    const Dual& f = result(row);
    if (f.size() == 0) return;
    const auto moves = [](double derivative) { return std::abs(derivative) > 0 ? 1 : 0; };
    for (int d = 0; d < count; ++d) check.strays += moves(f.fastAccessDx(d));
    for (int e = plan.rowStart[row]; e < plan.rowStart[row + 1]; ++e) {
      const auto [column, colour, pair] = plan.entries[e];
      if (colour < first || colour >= first + count) continue;
      const double derivative = f.fastAccessDx(colour - first);
      (column < m_ ? partials[pair].dfdx : partials[pair].dfddx) = derivative;
      const double term = derivative * weightOf(column);
      check.defect -= term;
      check.size += std::abs(term);
      check.strays -= moves(derivative);
    }
  }

  /// A seed of NaN survives a factor of 0, and so shows every dependence. The last direction has no seed.
  /// Returns the rows that are NaN in it all the same, as sqrt(0) is by 0/0: of these it has learnt nothing.
  template <class Mark>
  std::vector<int> probeTogether(const std::vector<int>& group, int first, int count,
                                 const std::vector<bool>& wanted, const Mark& mark) {
    run([&](int column) {
      const int direction = group[column] - first;
      Dual seed(count + 1, direction < count ? direction : -1, valueOf(column));
      if (seed.size() > 0) seed.fastAccessDx(direction) = std::numeric_limits<double>::quiet_NaN();
      return seed;
    });
    std::vector<int> singular;
    for (int i = 0; i < m_; ++i) {
      if (!wanted[i] || result(i).size() == 0) continue;
      if (result(i).fastAccessDx(count) != 0) {
        singular.push_back(i);
        continue;
      }
      for (int d = 0; d < count; ++d)
        if (result(i).fastAccessDx(d) != 0) mark(i, first + d);
    }
    return singular;
  }

  /// What is computed from constants alone has no directions, whatever its value.
  template <class Mark>
  void probeAlone(const std::vector<int>& group, int g, const std::vector<int>& rows, const Mark& mark) {
    run([&](int column) { return Dual(1, group[column] - g, valueOf(column)); });
    for (const int i : rows)
      if (result(i).size() > 0) mark(i, g);
  }

  const SparseDifferentiation::Residual& residual_;
  int m_;
  double t_;
  const double* x_;
  const double* dx_;
  std::vector<Dual>& own_;
};

Lists firstPattern(const SparseDifferentiation::Residual& residual, double t, const double* x,
                   const double* dx, std::vector<Dual>& own) {
  const int m = length(own) / 3;
  const std::vector<bool> all(m, true);
  std::vector<double> near(x, x + m);
  near.insert(near.end(), dx, dx + m);
  for (int j = 0; j < 2 * m; ++j) near[j] += searchShift * weightOf(j) * (1 + std::abs(near[j]));
  try {
    return Passes(residual, t, near.data(), near.data() + m, own).search(all);
  } catch (const std::exception&) {
    // The model need not hold anywhere but at the given point. If it fails there too, the caller hears of it.
    return Passes(residual, t, x, dx, own).search(all);
  }
}

/// The plan with the entries that the suspects lack. Where `used` lacked none, rounding was the cause.
Plan amended(const Plan& latest, const Plan& used, const std::vector<Suspect>& suspects, const Lists& found) {
  const Lists complete = used.joinedWith(found);
  std::vector<double> slack = latest.slack;
  for (const auto& [row, defect] : suspects) {
    if (length(complete[row]) == used.rowStart[row + 1] - used.rowStart[row])
      slack[row] = std::max(slack[row], slackFactor * defect);
  }
  return {latest.joinedWith(found), std::move(slack)};
}

}  // namespace

struct SparseDifferentiation::Shared {
  std::mutex mutex;  ///< guards `plan`, and is never held while the residual runs
  std::shared_ptr<const Plan> plan;
  Spare<Dual> duals;
};

SparseDifferentiation::SparseDifferentiation(int size) : m_(size), shared_(std::make_shared<Shared>()) {}

void SparseDifferentiation::evaluate(const Residual& residual, double t, const double* x, const double* dx,
                                     std::vector<Partials>& partials) const {
  std::vector<Dual> own = shared_->duals.take(3 * static_cast<std::size_t>(m_));
  const auto update = [this](const auto& change) {
    const std::lock_guard lock(shared_->mutex);
    change(shared_->plan);
    return shared_->plan;
  };
  std::shared_ptr<const Plan> plan = update([](const auto& /*latest*/) {});
  if (!plan) {
    const Lists rows = firstPattern(residual, t, x, dx, own);
    plan = update([&](auto& latest) {
      if (!latest) latest = std::make_shared<Plan>(rows, std::vector<double>(m_, checkTolerance));
    });
  }

  Passes passes(residual, t, x, dx, own);
  const std::vector<Suspect> suspects = passes.differentiate(*plan, partials);
  if (!suspects.empty()) {
    std::vector<bool> wanted(m_);
    for (const Suspect& suspect : suspects) wanted[suspect.row] = true;
    const Lists found = passes.search(wanted);
    plan = update(
        [&](auto& latest) { latest = std::make_shared<Plan>(amended(*latest, *plan, suspects, found)); });
    passes.differentiate(*plan, partials);
  }
  shared_->duals.giveBack(std::move(own));
}

}  // namespace LSCM::Details
