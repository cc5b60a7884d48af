#include "solve/square/Departure.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "problem/Tangent.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// An entry of the elimination is surely not zero above the first fraction of the terms that made it, and is
/// zero below the second.
constexpr double clearPivot = 1e-6;
constexpr double roundedPivot = 8 * epsilon;
/// Where every step contracts so well, there is no nearer solution.
constexpr double contraction = 0.3;
constexpr int mostStartIterations = 8;
/// A step within so many roundings of the terms behind it is the last.
constexpr double lastRoundings = 16;

/// Equations and unknowns that carry the rank of dF/dx'.
struct Pivots {
  std::vector<int> equations;
  std::vector<int> unknowns;
};

std::optional<Pivots> pivotsOf(Matrix e) {
  const int m = e.rows();
  Matrix terms(m, m);
  for (int i = 0; i < m * m; ++i) terms.data()[i] = std::abs(e.data()[i]);
  Pivots pivots;
  for (int i = 0; i < m; ++i) {
    int best = -1;
    bool isZero = true;
    for (int j = 0; j < m; ++j) {
      const double size = std::abs(e(j, i));
      isZero &= size <= roundedPivot * terms(j, i);
      if (size > clearPivot * terms(j, i) && (best < 0 || size > std::abs(e(best, i)))) best = j;
    }
    if (isZero) continue;
    if (best < 0) return std::nullopt;
    pivots.equations.push_back(i);
    pivots.unknowns.push_back(best);
    for (int later = i + 1; later < m; ++later) {
      const double factor = e(best, later) / e(best, i);
      for (int j = 0; j < m && factor != 0; ++j) {
        e(j, later) -= factor * e(j, i);
        terms(j, later) += std::abs(factor) * terms(j, i);
      }
      e(best, later) = 0;
    }
  }
  return pivots;
}

/// Newton's method on the equations and the conditions, in x and the derivatives of the pivots.
class Consistency {
 public:
  Consistency(const Context& context, Values guess)
      : problem_(context.problem),
        m_(problem_.size()),
        r_(length(problem_.conditions)),
        x_(std::move(guess)),
        dx_(m_) {}

  std::optional<Departure> find() {
    Values before{infinity, infinity};
    for (int count = 0; count < mostStartIterations; ++count) {
      const std::optional<Tangent> at = tangentAt(*problem_.model, m_, problem_.begin, x_, dx_);
      const std::optional<Pivots> pivots = at && at->isFinite() ? pivotsOf(at->bySlope) : std::nullopt;
      if (!pivots || length(pivots->unknowns) != r_) return std::nullopt;
      Values misfits = at->f;
      Matrix a = bordered(*at, *pivots);
      addConditions(a, misfits);
      const Matrix back = inverse(a);
      if (!isClearlyRegular(a, back)) return std::nullopt;
      const Values sizes = step(a, back, misfits, *pivots);
      if (sizes[0] == 0 && sizes[1] == 0)
        return hasLowIndex(*at, *pivots) ? std::optional(departure()) : std::nullopt;
      // The derivatives follow the values.
      if (!(sizes[0] <= contraction * before[0] && (before[0] > 0 || sizes[1] <= contraction * before[1])))
        break;
      before = sizes;
    }
    return std::nullopt;
  }

 private:
  Matrix bordered(const Tangent& at, const Pivots& pivots) const {
    Matrix a(m_ + r_, m_ + r_);
    for (int e = 0; e < m_; ++e) {
      for (int j = 0; j < m_; ++j) a(e, j) = at.byValue(j, e);
      for (int k = 0; k < r_; ++k) a(e, m_ + k) = at.bySlope(pivots.unknowns[k], e);
    }
    return a;
  }

  void addConditions(Matrix& a, Values& misfits) const {
    std::vector<Extended> values;
    Values gradient;
    for (const Condition& condition : problem_.conditions) {
      values.clear();
      for (const Reading& reading : condition.readings) values.push_back(x_[reading.unknown]);
      gradient.assign(values.size(), 0);
      const auto misfit = static_cast<double>(condition.evaluate(values.data(), gradient.data()));
      for (int i = 0; i < length(values); ++i)
        a(length(misfits), condition.readings[i].unknown) += gradient[i];
      misfits.push_back(misfit);
    }
  }

  /// Returns its relative size beyond the rounding errors, in x and in the derivatives.
  Values step(const Matrix& a, const Matrix& back, const Values& misfits, const Pivots& pivots) {
    const int n = m_ + r_;
    const auto unknown = [&](int j) -> double& { return j < m_ ? x_[j] : dx_[pivots.unknowns[j - m_]]; };
    Values terms(n);
    for (int j = 0; j < n; ++j)
      for (int i = 0; i < n; ++i) terms[i] += std::abs(a(i, j) * unknown(j));
    Values sizes(2);
    for (int j = 0; j < n; ++j) {
      double change = 0;
      double noise = 0;
      for (int i = 0; i < n; ++i) {
        change += back(j, i) * misfits[i];
        noise += std::abs(back(j, i)) * (terms[i] + std::abs(misfits[i]));
      }
      const double size = std::max(std::abs(unknown(j)), std::abs(unknown(j) - change)) + noise;
      unknown(j) -= change;
      double& own = sizes[j < m_ ? 0 : 1];
      if (!(std::abs(change) <= lastRoundings * epsilon * noise)) own = worst(own, std::abs(change) / size);
    }
    return sizes;
  }

  /// Whether the equations fix all else once E x is given.
  bool hasLowIndex(const Tangent& at, const Pivots& pivots) const {
    if (r_ == m_) return true;
    Matrix a = bordered(at, pivots);
    for (int k = 0; k < r_; ++k)
      for (int j = 0; j < m_; ++j) a(m_ + k, j) = at.bySlope(j, pivots.equations[k]);
    return isClearlyRegular(a, inverse(a));
  }

  Departure departure() {
    Departure found{std::move(x_), std::move(dx_), Values(m_), {}, std::vector<int>(r_)};
    found.findings.index = r_ == m_ ? 0 : 1;
    found.findings.freedom = r_;
    std::iota(found.active.begin(), found.active.end(), 0);
    return found;
  }

  const ProblemData& problem_;
  int m_;
  int r_;
  Values x_;
  Values dx_;
};

}  // namespace

std::optional<Departure> plainDeparture(const Context& context, Values guess) try {
  for (const Condition& condition : context.problem.conditions) {
    const auto isSlope = [](const Reading& reading) { return reading.derivative; };
    if (std::any_of(condition.readings.begin(), condition.readings.end(), isSlope)) return std::nullopt;
  }
  return Consistency(context, std::move(guess)).find();
} catch (const std::domain_error&) {
  return std::nullopt;
}

}  // namespace LSCM::Details
