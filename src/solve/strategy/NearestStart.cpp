#include "solve/strategy/NearestStart.hpp"

#include <algorithm>
#include <numeric>
#include "base/Difference.hpp"
#include "discrete/Transfer.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

constexpr int mostSteps = 100;
/// The step along the gradient. For a flat family of solutions it is 1; a curved one starts with less.
constexpr double firstStride = 0.3;
constexpr double leastStride = 1e-4;
constexpr double mostStride = 10;
constexpr double strideCut = 4;
/// The relative gradient at which it stops, and the relative rise of the distance that is only noise.
constexpr double stationaryGradient = 1e-11;
constexpr double distanceNoise = 1e-9;

class Projection {
 public:
  Projection(const Context& context, const TimeFunction& guess)
      : context_(context), problem_(context.problem), target_(problem_.size()), counts_(problem_.size()) {
    guess(problem_.begin, target_.data());
    for (int j = 0; j < problem_.size(); ++j) counts_[j] = problem_.guesses[j].given ? 1 : 0;
    for (const int j : problem_.differentiated) counts_[j] = 1;
  }

  Verified run(Verified current, const Stepping& stepping) {
    Values before;
    Values gradientBefore;
    double stride = problem_.isLinear() ? 1 : firstStride;
    for (int count = 0;
         count < mostSteps && !current.inspection.selection->missing.empty() && stride > leastStride;
         ++count) {
      const Values x = firstValues(*current.attempt.x);
      const ExtendedMatrix open = openDirections(current.inspection);
      const Values away = Details::sum(x, target_, -1);
      const Values gradient = project(open, away);
      if (dot(gradient, gradient) <=
          stationaryGradient * stationaryGradient * (dot(x, x) + dot(target_, target_)))
        break;
      if (!before.empty()) {
        const Values moved = Details::sum(x, before, -1);
        const double curvature = dot(moved, Details::sum(gradient, gradientBefore, -1));
        stride = curvature > 0 ? std::min(dot(moved, moved) / curvature, mostStride) : 1;
      }
      std::optional<Verified> next = step(current, open, x, stride, stepping);
      const Values nextAway = next ? Details::sum(firstValues(*next->attempt.x), target_, -1) : Values();
      if (!next || dot(nextAway, nextAway) > (1 + distanceNoise) * dot(away, away)) {
        before.clear();
        stride /= strideCut;
        continue;
      }
      before = x;
      gradientBefore = gradient;
      current = std::move(*next);
    }
    return current;
  }

 private:
  double dot(const Values& a, const Values& b) const {
    double sum = 0;
    for (int j = 0; j < problem_.size(); ++j) sum += counts_[j] * a[j] * b[j];
    return sum;
  }

  /// Orthonormal, by Gram and Schmidt done twice.
  ExtendedMatrix openDirections(const Inspection& inspection) const {
    const Dense<Uncertain> values = localFamily(*inspection.structure, 0).at[0].values;
    const Matrix& open = inspection.selection->open;
    ExtendedMatrix q(problem_.size(), open.columns());
    const auto product = [&](int a, int b) {
      Extended sum = 0;
      for (int j = 0; j < q.rows(); ++j) sum += counts_[j] * q(j, a) * q(j, b);
      return sum;
    };
    for (int c = 0; c < q.columns(); ++c) {
      for (int j = 0; j < q.rows(); ++j)
        for (int s = 0; s < open.rows(); ++s) q(j, c) += counts_[j] * values(j, s).value() * open(s, c);
      for (int earlier = 0; earlier < 2 * c; ++earlier) {
        const Extended overlap = product(earlier % c, c);
        for (int j = 0; j < q.rows(); ++j) q(j, c) -= overlap * q(j, earlier % c);
      }
      const Extended norm = std::sqrt(product(c, c));
      for (int j = 0; j < q.rows(); ++j) q(j, c) /= norm;
    }
    return q;
  }

  static Extended along(const ExtendedMatrix& q, int column, const Values& v) {
    return std::inner_product(v.begin(), v.end(), &q(0, column), Extended(0));
  }

  static Values project(const ExtendedMatrix& q, const Values& v) {
    Values result(v.size());
    for (int c = 0; c < q.columns(); ++c)
      for (int j = 0; j < q.rows(); ++j) result[j] += static_cast<double>(along(q, c, v) * q(j, c));
    return result;
  }

  std::optional<Verified> step(const Verified& from, const ExtendedMatrix& q, const Values& x, double stride,
                               const Stepping& stepping) const {
    ProblemData moved = withActive(problem_, from.attempt.active);
    std::vector<Reading> readings(problem_.size());
    for (int j = 0; j < problem_.size(); ++j) readings[j] = {j, problem_.begin, false};
    for (int c = 0; c < q.columns(); ++c) {
      const Extended sum = along(q, c, x) + stride * along(q, c, Details::sum(target_, x, -1));
      moved.conditions.push_back(
          linearCondition("nearness to the guess", readings, Values(&q(0, c), &q(0, c) + q.rows()), sum));
    }
    Stepper stepper(context_, std::move(moved), stepping);
    const Piecewise& before = *from.attempt.x;
    if (stepper.proposeFirst(asGuess(before), before.mesh().width(0))) return std::nullopt;
    Verified next;
    next.attempt.x = detached(stepper.proposal());
    next.attempt.residual = stepper.proposalResidual();
    next.inspection = inspectStart(context_)->along(*next.attempt.x, next.attempt, from.attempt.active);
    if (next.inspection.failure) return std::nullopt;
    next.attempt.active = next.inspection.selection->active;
    return next;
  }

  const Context& context_;
  const ProblemData& problem_;
  Values target_;
  Values counts_;  ///< 1 for the unknowns that count in the distance
};

}  // namespace

Verified nearestStart(const Context& context, const TimeFunction& guess, Verified start,
                      const Stepping& stepping) {
  return Projection(context, guess).run(std::move(start), stepping);
}

}  // namespace LSCM::Details
