#include "problem/Differences.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

// Steps are multiples of an unknown's scale. From this one, three levels give about 12 digits of a smooth f.
constexpr double firstStep = 0x1p-6;
constexpr double shrinking = 4;
// The last step is 2^-52 of the scale, for unknowns that have decayed towards a singularity at 0.
constexpr int mostLevels = 24;
// The change between levels at which an extrapolated value, which is better still, is taken.
constexpr double target = 1e-10;
// Below this relative change, a change that grows again is noise. Above it, the step may be too long yet.
constexpr double settled = 1e-3;
// Longer steps reach 2^34 times the scale, where a term of 1e-20 of its row still has five digits.
constexpr double stretching = 0x1p10;
constexpr int mostStretches = 4;
// The square root of epsilon balances the two errors of a one-sided difference.
constexpr double oneSidedStep = 0x1p-26;

struct Quotient {
  /// A bound for a row whose terms have this size.
  double rounding(double terms) const { return 4 * epsilon * (terms + size) / width; }

  double value = undefined;
  double width = 0;
  double size = 0;  ///< of the two residuals
};

/// Richardson's extrapolation of central differences, D(h) = D + a h^2 + b h^4 + ..., with Ridders' rule to
/// stop.
class Extrapolation {
 public:
  void add(const Quotient& quotient) {
    if (done_) return;
    constexpr double square = shrinking * shrinking;
    const double fourthOrder = quotient.value + (quotient.value - secondOrder_) / (square - 1);
    const double sixthOrder = fourthOrder + (fourthOrder - fourthOrder_) / (square * square - 1);
    Quotient next = quotient;
    double change = infinity;
    for (const auto& [now, before] :
         {std::pair(fourthOrder, secondOrder_), std::pair(sixthOrder, fourthOrder_)}) {
      if (std::abs(now - before) < change)
        std::tie(next.value, change) = std::pair(now, std::abs(now - before));
    }
    secondOrder_ = quotient.value;
    fourthOrder_ = fourthOrder;
    if (!std::isfinite(quotient.value)) return;
    if (!std::isfinite(longest_.value)) longest_ = quotient;
    done_ = change >= change_ && change_ <= settled * std::abs(best_.value);
    if (done_) return;
    best_ = next;
    change_ = change;
    done_ = change <= target * std::abs(next.value) + quotient.rounding(0);
  }

  /// Takes a quotient of a longer step if it lies within the error of the present value, and has a smaller
  /// one.
  bool improve(const Quotient& quotient, double terms) {
    if (!(std::abs(quotient.value - best_.value) <= error(terms) && quotient.rounding(terms) < error(terms)))
      return false;
    best_ = quotient;
    change_ = 0;
    return true;
  }

  bool isDone() const { return done_; }
  double value() const { return best_.value; }
  double error(double terms) const { return std::max(change_, best_.rounding(terms)); }
  const Quotient& longest() const { return longest_; }

 private:
  Quotient best_;
  Quotient longest_;
  double change_ = infinity;
  double secondOrder_ = undefined;
  double fourthOrder_ = undefined;
  bool done_ = false;
};

/// The derivatives by derivative k of the unknowns of one colour.
class ColourDifferences {
 public:
  ColourDifferences(const HostEquations& equations, const HostPoint& at, int k, const Colour& colour)
      : equations_(equations), at_(at), k_(k), colour_(colour), entries_(colour.pairs.size()) {
    // The index analysis takes an entry that is the same at neighbouring times for exact. Steps that vary
    // at random with t turn the error of the differences into noise, which it measures.
    constexpr double variation = 0.25;
    long long bits = 0;
    std::memcpy(&bits, &at.t, sizeof bits);
    step_ = firstStep * (1 + variation * noise(bits));
  }

  void shrink(const std::vector<double>& r, std::vector<double>& values) {
    const auto isDone = [](const Extrapolation& entry) { return entry.isDone(); };
    double step = step_;
    for (int level = 0;
         level < mostLevels && team().any(!std::all_of(entries_.begin(), entries_.end(), isDone)); ++level) {
      const std::vector<Quotient> central = quotients(step, nullptr);
      for (int e = 0; e < length(entries_); ++e) entries_[e].add(central[e]);
      step /= shrinking;
    }
    for (int e = 0; e < length(entries_); ++e) values[colour_.pairs[e]] = entries_[e].value();

    // At the edge of the model's domain there is no central difference.
    const auto isMissing = [&values](int pair) { return !std::isfinite(values[pair]); };
    for (const double side : {oneSidedStep, -oneSidedStep}) {
      if (!team().any(std::any_of(colour_.pairs.begin(), colour_.pairs.end(), isMissing))) break;
      const std::vector<Quotient> oneSided = quotients(side, &r);
      for (int e = 0; e < length(entries_); ++e) {
        if (isMissing(colour_.pairs[e])) values[colour_.pairs[e]] = oneSided[e].value;
      }
    }
  }

  void stretch(const std::vector<double>& terms, const std::vector<bool>& expected,
               std::vector<double>& values) {
    std::vector<int> open;
    const auto offer = [&](int e, const Quotient& quotient) {
      const int pair = colour_.pairs[e];
      const double size = terms[equations_.pattern.rows[pair]];
      if (!entries_[e].improve(quotient, size)) return;
      values[pair] = quotient.value;
      if (entries_[e].error(size) > target * std::abs(values[pair]) && (values[pair] != 0 || expected[pair]))
        open.push_back(e);
    };
    for (int e = 0; e < length(entries_); ++e) offer(e, entries_[e].longest());
    double step = step_;
    for (int count = 0; count < mostStretches && team().any(!open.empty()); ++count) {
      step *= stretching;
      const std::vector<Quotient> central = quotients(step, nullptr);
      for (const int e : std::exchange(open, {})) offer(e, central[e]);
    }
  }

 private:
  const Team& team() const { return equations_.team(); }

  /// Central, or one-sided from the residual at the centre.
  std::vector<Quotient> quotients(double step, const std::vector<double>* centre) const {
    HostPoint above = at_;
    HostPoint below = at_;
    for (const int j : colour_.columns) {
      above.x[k_][j] += step * equations_.scaleAt(at_, k_, j);
      if (centre == nullptr) below.x[k_][j] -= step * equations_.scaleAt(at_, k_, j);
    }
    const std::vector<double> upper = equations_.probe(above);
    const std::vector<double> lower = centre != nullptr ? *centre : equations_.probe(below);
    std::vector<double> widths(equations_.count());
    for (const int j : colour_.columns) widths[j] = above.x[k_][j] - below.x[k_][j];
    widths = equations_.halo.spread(std::move(widths));
    std::vector<Quotient> result;
    result.reserve(colour_.pairs.size());
    for (const int pair : colour_.pairs) {
      const int i = equations_.pattern.rows[pair];
      const double width = widths[equations_.pattern.columns[pair]];
      result.push_back(
          {(upper[i] - lower[i]) / width, std::abs(width), std::abs(upper[i]) + std::abs(lower[i])});
    }
    return result;
  }

  const HostEquations& equations_;
  const HostPoint& at_;
  int k_;
  const Colour& colour_;
  std::vector<Extrapolation> entries_;
  double step_;
};

}  // namespace

void addPairsOfResidual(const HostEquations& equations, const HostPoint& at, RowLists& rows) {
  const std::vector<double> r = equations.residual(at);
  const double longest = firstStep * std::pow(stretching, mostStretches);
  const auto moving = [&](const std::vector<int>& unknowns) {
    // Derivatives mostly enter linearly, and so bear the long step that a small factor needs.
    std::vector<double> changed;
    for (const auto& [ofValue, ofDerivatives] :
         {std::pair(firstStep, longest), std::pair(oneSidedStep, firstStep),
          std::pair(-oneSidedStep, -firstStep)}) {
      HostPoint moved = at;
      for (const int j : unknowns) {
        // Unequal steps do not cancel in a difference of two unknowns.
        const double variation = (3 + noise(equations.placeOf(j))) / 4;
        for (int k = 0; k <= equations.order; ++k)
          moved.x[k][j] += variation * (k == 0 ? ofValue : ofDerivatives) * equations.scaleAt(at, k, j);
      }
      changed = equations.probe(moved);
      if (equations.isFinite(changed)) break;
    }
    for (int i = 0; i < equations.count(); ++i) changed[i] -= r[i];
    return changed;
  };
  equations.searchColumns(moving, rows);
}

Linearisation lineariseByDifferences(const HostEquations& equations, const HostPoint& at,
                                     const ByOrder<std::vector<bool>>& expected) {
  Linearisation linear{equations.residual(at), {}};
  ByOrder<std::vector<ColourDifferences>> parts;
  for (int k = 0; k <= equations.order; ++k) {
    linear.by[k].resize(equations.pattern.count());
    for (const Colour& colour : equations.colours)
      parts[k].emplace_back(equations, at, k, colour).shrink(linear.r, linear.by[k]);
  }
  const std::vector<double> terms = equations.termsOf(at, linear);
  for (int k = 0; k <= equations.order; ++k)
    for (ColourDifferences& part : parts[k]) part.stretch(terms, expected[k], linear.by[k]);
  return linear;
}

}  // namespace LSCM::Details
