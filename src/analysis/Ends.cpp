#include "analysis/Ends.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "analysis/Uncertain.hpp"
#include "problem/Tangent.hpp"

namespace LSCM::Details {
namespace {

/// G is taken at three distances in this ratio. The nearest lies within any layer that a mesh could resolve,
/// or so many roundings from the end. If the model cancels there, as 1 - cos t does, they move out.
constexpr double ratio = 10;
constexpr std::array nearestFractions{1e-20, 1e-6};
constexpr double leastRoundings = 1e5;
/// An entry follows a power if both ratios give one exponent to within this. It is rounded to a multiple of
/// the unit, which holds the usual fractions.
constexpr double powerScatter = 0.02;
constexpr double powerUnit = 1.0 / 120;
/// A bounded coefficient has an exponent of 1 or more.
constexpr double regularPower = 0.95;
/// A real part below this counts as 0, since a Jordan block scatters its eigenvalues by a root of the error.
constexpr double leastExponent = 0.02;
/// A sum below this fraction of its terms is rounding error.
constexpr double cancelled = 1e-9;

/// G at the time `near`, or nothing if the equations do not give the derivatives and the algebraic unknowns.
Matrix flowAt(const ProblemData& problem, double end, double near, const std::vector<double>& x) {
  const int m = problem.size();
  const std::optional<Tangent> at = tangentAt(*problem.model, m, near, x, std::vector<double>(m));
  if (!at || !at->isFinite()) return {};
  Matrix leading = at->byValue;
  for (const int j : problem.differentiated)
    for (int e = 0; e < m; ++e) leading(j, e) = at->bySlope(j, e);
  // Both matrices are transposed.
  const Matrix solution = trustedInverse(leading);
  // Rounding hides that a matrix is singular, and among many entries of noise one follows a power by chance.
  for (int j = 0; j < m; ++j)
    if (std::all_of(&solution(0, j), &solution(0, j) + m, [](double entry) { return entry == 0; })) return {};
  const int k = length(problem.differentiated);
  Matrix flow(k, k);
  for (int i = 0; i < k; ++i) {
    for (int j = 0; j < k; ++j) {
      double sum = 0;
      double terms = 0;
      for (int e = 0; e < m; ++e) {
        const double term =
            solution(e, problem.differentiated[i]) * at->byValue(problem.differentiated[j], e);
        sum -= term;
        terms += std::abs(term);
      }
      if (!std::isfinite(terms)) return {};
      flow(i, j) = std::abs(sum) > cancelled * terms ? (near - end) * sum : 0;
    }
  }
  return flow;
}

int rankOf(Dense<Uncertain> a) {
  int rank = 0;
  for (int j = 0; j < a.columns(); ++j) {
    int pivot = 0;
    for (int i = 1; i < a.rows(); ++i)
      pivot = a(i, j).significance() > a(pivot, j).significance() ? i : pivot;
    if (!a(pivot, j).isSignificant()) continue;
    ++rank;
    for (int other = j + 1; other < a.columns(); ++other) {
      const Uncertain factor = a(pivot, other) / a(pivot, j);
      for (int i = 0; i < a.rows(); ++i) a(i, other) -= factor * a(i, j);
      a(pivot, other) = {};
    }
  }
  return rank;
}

class Limit {
 public:
  Limit(const ProblemData& problem, double end, double nearest, const std::vector<double>& x)
      : end_(end), k_(length(problem.differentiated)), powers_(k_, k_) {
    for (int n = 0; n < length(flows_); ++n, nearest *= ratio) {
      const double near = end == problem.begin ? end + nearest : end - nearest;
      distances_[n] = std::abs(near - end);
      flows_[n] = flowAt(problem, end, near, x);
      if (flows_[n].empty()) return;
    }
    for (int i = 0; i < k_; ++i)
      for (int j = 0; j < k_; ++j) powers_(i, j) = powerOf(i, j);
    found_ = true;
  }

  bool isFound() const { return found_; }

  std::optional<SingularEnd> classify() const {
    if (*std::min_element(powers_.data(), powers_.data() + k_ * k_) >= regularPower) return std::nullopt;
    const std::optional<std::vector<double>> shear = shearing();
    Matrix limit = flows_.back();
    Dense<Uncertain> samples(k_, k_);
    for (int i = 0; shear && i < k_; ++i) {
      for (int j = 0; j < k_; ++j) {
        samples(i, j) = entry(i, j, *shear);
        limit(i, j) = samples(i, j).value();
      }
    }
    const std::vector<std::complex<double>> exponents = eigenvalues(balanced(limit));
    if (exponents.empty()) return std::nullopt;
    int vanishing = 0;
    int lasting = 0;
    for (const std::complex<double>& exponent : exponents) {
      if (exponent.real() > leastExponent) ++vanishing;
      if (std::abs(exponent.real()) <= leastExponent) ++lasting;
    }
    // Of a stronger singularity only the fast solutions are told apart.
    if (shear) lasting = k_ - rankOf(samples);
    return SingularEnd{end_, std::max(0, k_ - vanishing - lasting), lasting};
  }

 private:
  /// Infinite for an entry that is zero or noise.
  double powerOf(int i, int j) const {
    const auto between = [&](int n) {
      return std::log(flows_[n + 1](i, j) / flows_[n](i, j)) / std::log(distances_[n + 1] / distances_[n]);
    };
    return std::abs(between(0) - between(1)) < powerScatter ? powerUnit * std::round(between(0) / powerUnit)
                                                            : infinity;
  }

  /// The largest exponents s <= 0 for which d^s y has a bounded G, by Bellman and Ford, if there are any.
  std::optional<std::vector<double>> shearing() const {
    std::vector<double> shear(k_);
    for (int round = 0; round <= k_; ++round) {
      bool changed = false;
      for (int i = 0; i < k_; ++i) {
        for (int j = 0; j < k_; ++j) {
          if (shear[i] + powers_(i, j) > shear[j] - powerUnit / 2) continue;
          shear[j] = shear[i] + powers_(i, j);
          changed = true;
        }
      }
      if (!changed) return shear;
    }
    return std::nullopt;
  }

  /// Of the limit. Its copies are from the three distances.
  Uncertain entry(int i, int j, const std::vector<double>& shear) const {
    Uncertain value;
    for (int c = 0; c < Uncertain::copies && powers_(i, j) + shear[i] - shear[j] < powerUnit / 2; ++c) {
      const int n = c % length(flows_);
      value.of[c] = flows_[n](i, j) * std::pow(distances_[n], shear[i] - shear[j]) * (1 + c * cancelled);
    }
    if (i == j) value += Uncertain::exactly(shear[i]);
    return value;
  }

  double end_;
  int k_;
  std::array<double, 3> distances_{};
  std::array<Matrix, 3> flows_;
  Matrix powers_;
  bool found_ = false;
};

}  // namespace

std::optional<SingularEnd> singularEnd(const ProblemData& problem, double t, const std::vector<double>& x) {
  for (const double fraction : nearestFractions) {
    const double nearest = std::max(fraction * problem.span(), leastRoundings * epsilon * std::abs(t));
    if (nearest * ratio * ratio * ratio > problem.end - problem.begin) break;
    if (const Limit limit(problem, t, nearest, x); limit.isFound()) return limit.classify();
  }
  return std::nullopt;
}

}  // namespace LSCM::Details
