#include "problem/MatrixCheck.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "problem/HostMatrix.hpp"

namespace LSCM::Details {
namespace {

// A relative error of this size hardly slows the iteration, and a W from one-sided differences or in single
// precision stays below it.
constexpr double agreement = 1e-4;
// Coefficients without a simple relation, so that no two terms cancel.
constexpr Coefficients generic{0.83, 1.37, 0.59};

/// How a row of W responds to the coefficients.
struct Response {
  bool linear = false;  ///< at some point, since a lagged W may be renewed between two calls
  bool ignoresBeta = true;
  bool constant = true;
  bool hasDiagonal = false;
  bool hasOthers = false;
  /// The entry that is furthest from linear.
  int column = 0;
  double found = 0;
  double combined = 0;
};

std::vector<Response> responsesOf(const HostEquations& equations, const std::vector<HostPoint>& points) {
  const Pattern& pattern = equations.pattern;
  Coefficients mixed{};
  std::copy_n(generic.begin(), equations.order + 1, mixed.begin());
  std::vector<Response> responses(equations.count());
  for (const HostPoint& at : points) {
    const Linearisation linear = lineariseByW(equations, at);
    const std::vector<double> w = valuesOfW(equations, at, mixed);
    const std::vector<double> betaDoubled = valuesOfW(equations, at, {2 * mixed[0], mixed[1], mixed[2]});
    const std::vector<double> restDoubled = valuesOfW(equations, at, {mixed[0], 2 * mixed[1], 2 * mixed[2]});
    for (int i = 0; i < equations.count(); ++i) {
      Response& response = responses[i];
      double misfit = 0;
      double size = 0;
      for (int pair = pattern.rowStart[i]; pair < pattern.rowStart[i + 1]; ++pair) {
        const int j = pattern.columns[pair];
        if (w[pair] != 0) (i == j ? response.hasDiagonal : response.hasOthers) = true;
        response.ignoresBeta &= betaDoubled[pair] == w[pair];
        response.constant &= betaDoubled[pair] == w[pair] && restDoubled[pair] == w[pair];
        if (equations.writtenColumns[j]) continue;
        double combined = 0;
        for (int k = 0; k <= equations.order; ++k) {
          combined += mixed[k] * linear.by[k][pair];
          size += std::abs(mixed[k] * linear.by[k][pair]);
        }
        if (!(std::abs(w[pair] - combined) <= misfit)) {
          misfit = std::abs(w[pair] - combined);
          std::tie(response.column, response.found, response.combined) = std::tuple(j, w[pair], combined);
        }
      }
      response.linear |= std::isfinite(misfit) && misfit <= agreement * size;
    }
  }
  return responses;
}

void markBoundaryRows(HostEquations& equations, const std::vector<HostPoint>& points,
                      const std::vector<Response>& responses) {
  const int n = equations.count();
  std::vector<int> all(n);
  std::iota(all.begin(), all.end(), 0);
  std::vector<bool> vanishes(n, true);
  std::vector<bool> readsDerivatives(n);
  for (const HostPoint& at : points) {
    const std::vector<double> r = equations.residual(at);
    for (int i = 0; i < n; ++i) vanishes[i] = vanishes[i] && r[i] == 0;
    for (int k = 1; k <= equations.order; ++k) {
      const std::vector<bool> reading = equations.rowsReading(at, k, all, r, r);
      for (int i = 0; i < n; ++i) readsDerivatives[i] = readsDerivatives[i] || reading[i];
    }
  }
  for (int i = 0; i < n; ++i) {
    const Response& response = responses[i];
    if (equations.kinds[i] != RowKind::Plain || readsDerivatives[i]) continue;
    if (vanishes[i] && response.hasDiagonal && !response.hasOthers) {
      equations.kinds[i] = RowKind::Held;
    } else if (response.constant && (response.hasDiagonal || response.hasOthers)) {
      equations.kinds[i] = RowKind::Pinned;
    }
  }
}

/// One row's derivative in one direction, as W gives it and as central differences of shrinking steps do.
/// W is right if any step confirms it, since long steps may cross a kink and short ones drown in noise. It is
/// wrong only if none does, and three steps in a row agree on another value.
class Comparison {
 public:
  void addTerm(double term) {
    given_ += term;
    size_ += std::abs(term);
  }

  /// `resolution` is the size of the row's terms over the width of the step.
  void addQuotient(double quotient, double resolution) {
    constexpr double clearly = 100;
    if (confirmed_) return;
    // A row that does not move may have been computed in single precision.
    const double rounding = resolution * (quotient == 0 ? std::numeric_limits<float>::epsilon() : epsilon);
    const double gap = std::isfinite(given_) ? std::abs(quotient - given_) : std::abs(quotient);
    const double spread = worst(std::abs(quotient - earlier_[0]), std::abs(earlier_[0] - earlier_[1]));
    earlier_ = {quotient, earlier_[0]};
    if (std::isfinite(given_) && gap <= agreement * size_) {
      confirmed_ = !wrong_ || clearly * epsilon * resolution < std::abs(measured_ - given_);
      if (confirmed_) measured_ = quotient;
    } else if (clearly * (spread + rounding) < gap && spread < spread_) {
      wrong_ = true;
      measured_ = quotient;
      spread_ = spread;
    }
  }

  bool isConfirmed() const { return confirmed_; }
  bool isWrong() const { return wrong_ && !confirmed_; }
  double given() const { return given_; }
  double measured() const { return measured_; }

 private:
  double given_ = 0;
  double size_ = 0;
  double measured_ = std::nan("");
  double spread_ = infinity;
  std::array<double, 2> earlier_{infinity, infinity};
  bool confirmed_ = false;
  bool wrong_ = false;
};

/// The derivatives by x, x' or x'' at one point.
class DirectionalCheck {
 public:
  DirectionalCheck(const HostEquations& equations, const HostPoint& at, const Linearisation& linear, int k)
      : equations_(equations),
        at_(at),
        given_(linear.by[k]),
        terms_(equations.termsOf(at, linear)),
        k_(k),
        direction_(equations.count()) {
    // Random, so that errors do not cancel, and nowhere near 0.
    for (int j = 0; j < equations.count(); ++j) {
      const double draw = noise(equations.placeOf(j));
      direction_[j] = equations.scaleAt(at, k, j) * (draw + std::copysign(1.0, draw)) / 2;
    }
    direction_ = equations.halo.spread(direction_);
  }

  /// Along a direction that moves the unknowns from the place `first` up to `end`.
  std::vector<Comparison> compare(int first, int end) const {
    // The steps go from 2^-4 to 2^-30 of the unknowns' scales.
    constexpr double firstStep = 0x1p-4;
    constexpr double shrinking = 4;
    constexpr int levels = 14;
    const Pattern& pattern = equations_.pattern;
    std::vector<Comparison> rows(equations_.count());
    const auto moves = [&](int j) {
      return equations_.halo.place(j) >= first && equations_.halo.place(j) < end;
    };
    for (int pair = 0; pair < pattern.count(); ++pair) {
      const int j = pattern.columns[pair];
      if (moves(j)) rows[pattern.rows[pair]].addTerm(given_[pair] * direction_[j]);
    }
    const auto isConfirmed = [](const Comparison& row) { return row.isConfirmed(); };
    double step = firstStep;
    for (int level = 0; level < levels; ++level) {
      if (!equations_.team().any(!std::all_of(rows.begin(), rows.end(), isConfirmed))) break;
      const auto shifted = [&](double shift) {
        HostPoint moved = at_;
        for (int j = 0; j < length(rows); ++j) moved.x[k_][j] += moves(j) ? shift * direction_[j] : 0;
        return equations_.probe(moved);
      };
      const std::vector<double> above = shifted(step);
      const std::vector<double> below = shifted(-step);
      for (int i = 0; i < length(rows); ++i)
        rows[i].addQuotient((above[i] - below[i]) / (2 * step),
                            (terms_[i] + std::abs(above[i])) / (2 * step));
      step /= shrinking;
    }
    return rows;
  }

  /// Finds a wrong entry of a wrong row by bisection. The ranks that do not own the row pass -1.
  std::string describe(int row) const {
    const Team& team = equations_.team();
    int first = 0;
    for (int end = equations_.host->size(); end - first > 1;) {
      const int middle = first + (end - first) / 2;
      const std::vector<Comparison> rows = compare(first, middle);
      (team.any(row >= 0 && rows[row].isWrong()) ? end : first) = middle;
    }
    const std::vector<Comparison> rows = compare(first, first + 1);
    const int own = equations_.share().find(first);
    const double step = team.sum(own >= 0 ? direction_[own] : 0);
    if (row < 0) return team.firstText("");
    constexpr int digits = 6;
    return team.firstText(
        concat("In row ", equations_.indexOfRow(row), ", W gives ", rounded(rows[row].given() / step, digits),
               " for the derivative by ", equations_.host->nameOf(first, k_), " at t = ", at_.t,
               ", but differences of f give ", rounded(rows[row].measured() / step, digits), "."));
  }

 private:
  const HostEquations& equations_;
  const HostPoint& at_;
  const std::vector<double>& given_;
  std::vector<double> terms_;
  int k_;
  std::vector<double> direction_;
};

/// Collective: of the own rows with a property, the one with the least place over all ranks. It is -1 on the
/// other ranks, and nothing if there is none.
template <class Property>
std::optional<int> firstRow(const HostEquations& equations, const Property& has) {
  const int none = equations.host->size();
  int least = none;
  for (int i = 0; i < equations.count(); ++i) least = has(i) ? std::min(least, equations.placeOf(i)) : least;
  least = -static_cast<int>(equations.team().max(-least));
  return least == none ? std::nullopt : std::optional(equations.share().find(least));
}

std::string notLinear(const HostEquations& equations, int row, const Response& response,
                      const std::string& wrongEntry) {
  const bool second = equations.order == 2;
  return concat("Row ", equations.indexOfRow(row),
                " of W is not linear in alpha and beta. For alpha = ", generic[1],
                second ? concat(", W_x_dot_dot_coeff = ", generic[2]) : "", " and beta = ", generic[0],
                " its entry for ", equations.host->nameOf(equations.halo.place(response.column)), " is ",
                response.found, ", but its parts add up to ", response.combined, ". ", wrongEntry,
                " Make W = alpha df/dx_dot + beta df/dx", second ? " + W_x_dot_dot_coeff df/dx_dot_dot" : "",
                ", or offer no W, so that differences are used.");
}

}  // namespace

std::optional<std::string> checkW(HostEquations& equations, const std::vector<HostPoint>& points) {
  std::vector<Response> responses;
  if (equations.order > 0) {
    responses = responsesOf(equations, points);
    markBoundaryRows(equations, points, responses);
  }
  // A model that was written for steppers with beta = 1 may leave beta out.
  const auto isUnderstood = [&](int i) {
    return equations.order == 0 || equations.kinds[i] != RowKind::Plain || responses[i].linear ||
           (responses[i].ignoresBeta && !responses[i].constant);
  };
  std::optional<std::string> inexact;
  for (const HostPoint& at : points) {
    const Linearisation linear = lineariseByW(equations, at);
    for (int k = 0; k <= equations.order; ++k) {
      const DirectionalCheck check(equations, at, linear, k);
      const std::vector<Comparison> rows = check.compare(0, equations.host->size());
      const std::optional<int> wrong = firstRow(equations, [&](int i) { return rows[i].isWrong(); });
      if (!wrong) continue;
      if (const auto row =
              firstRow(equations, [&](int i) { return rows[i].isWrong() && !isUnderstood(i); })) {
        const std::string entry = check.describe(*row);
        equations.refuse<std::invalid_argument>(
            *row < 0 ? "" : notLinear(equations, *row, responses[*row], entry));
      }
      if (!inexact) inexact = check.describe(*wrong);
    }
  }
  return inexact;
}

}  // namespace LSCM::Details
