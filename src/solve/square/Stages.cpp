#include "solve/square/Stages.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

/// A shorter step is cheaper than more iterations than this, or than a rate above that.
constexpr int mostIterations = 30;
constexpr double slowestRate = 0.7;
/// An iteration that no longer gains at this rate has met the rounding errors, if its residual is within so
/// many units of its terms.
constexpr double noisyRate = 0.3;
constexpr double noiseUnits = 100;
/// The first corrections may fall far faster than the later ones.
constexpr double leastEarlyRate = 0.1;
/// A residual stagnates if a correction changes it by less than this fraction.
constexpr double leastChange = 0.05;

}  // namespace

Stages::Stages(const ProblemData& problem, const RadauRule& rule, std::vector<double> start)
    : problem_(problem),
      rule_(rule),
      m_(problem.size()),
      start_(std::move(start)),
      times_(rule.width),
      gains_(start_.size() * rule.width),
      x_(gains_),
      dx_(gains_),
      residual_(gains_),
      earlier_(gains_),
      right_(start_.size() * rule.shifts.size()),
      solved_(right_) {
  while (factors_.size() * LaneLu::entry < rule.shifts.size()) factors_.emplace_back(m_);
}

void Stages::place(double begin, double end) {
  width_ = end - begin;
  for (int i = 0; i < rule_.width; ++i) times_[i] = begin + rule_.places[i] * width_;
  // An input may jump right at an end of the run.
  times_.back() = end == problem_.end ? std::nextafter(end, begin) : end;
  if (times_[0] == problem_.begin) times_[0] = begin + epsilon * (width_ + std::abs(begin));
}

bool Stages::factor(const Frozen& frozen) {
  const double* from = rule_.shifts.data();
  for (LaneLu& factors : factors_) {
    std::array<double, LaneLu::entry> shifts{};
    for (double& own : shifts) own = *from++ / width_;
    if (!factors.factor(frozen.pairs(), shifts.data(), frozen.weights().data())) return false;
  }
  return true;
}

bool Stages::evaluate() try {
  shift(gains_.data(), start_.data(), m_, rule_.width, x_.data());
  mix(rule_.slopes, gains_.data(), m_, dx_.data(), 1 / width_);
  residual_.swap(earlier_);
  problem_.model->residual({rule_.width, times_.data(), x_.data(), dx_.data()}, residual_.data());
  return true;
} catch (const std::domain_error&) {
  return false;
}

/// Returns the size of the correction.
double Stages::correct(const std::vector<double>& weights) {
  solve(residual_.data());
  return std::sqrt(subtractAndWeigh(right_.data(), weights.data(), m_, rule_.width, gains_.data()) /
                   rule_.stages);
}

void Stages::findNoise(const Frozen& frozen, std::vector<double>& sizes) {
  const std::size_t n = rule_.width;
  while (signs_.size() < x_.size()) signs_.push_back(noise(static_cast<long long>(signs_.size())));
  for (std::size_t i = 0; i < x_.size(); ++i) x_[i] = signs_[i] * frozen.valueTerms()[i / n];
  solve(x_.data());
  for (std::size_t j = 0; j < sizes.size(); ++j) {
    double squares = 0;
    for (std::size_t i = j * n; i < (j + 1) * n; ++i) squares += right_[i] * right_[i];
    sizes[j] = epsilon * std::sqrt(squares / rule_.stages);
  }
}

/// Leaves the result in right_.
void Stages::solve(const double* rows) {
  const int stride = rule_.toLanes.out;
  mix(rule_.toLanes, rows, m_, right_.data());
  for (std::size_t i = 0; i < factors_.size(); ++i)
    factors_[i].solve(&right_[i * LaneLu::entry], stride, &solved_[i * LaneLu::entry]);
  mix(rule_.fromLanes, solved_.data(), m_, right_.data());
}

bool Stages::isAtFloor(const Frozen& frozen) const {
  const std::size_t n = rule_.width;
  for (int e = 0; e < m_; ++e) {
    const double least = noiseUnits * epsilon / frozen.weights()[e];
    for (std::size_t i = n - rule_.stages; i < n; ++i)
      if (!(std::abs(residual_[e * n + i]) <= least)) return false;
  }
  return true;
}

/// Derivatives that are far too large for a part of the step make the corrections small there, whatever the
/// residual is. That shows at neighbouring nodes.
bool Stages::stagnates(const Frozen& frozen) const {
  const std::size_t n = rule_.width;
  for (int e = 0; e < m_; ++e) {
    const double least = noiseUnits * epsilon / frozen.weights()[e];
    const double* const now = &residual_[e * n];
    const double* const before = &earlier_[e * n];
    unsigned stuck = 0;
    for (std::size_t i = n - rule_.stages; i < n; ++i)
      stuck = stuck << 1 |
              static_cast<unsigned>(std::abs(now[i] - before[i]) < leastChange * (std::abs(now[i]) - least));
    if ((stuck & stuck >> 1) != 0) return true;
  }
  return false;
}

Stages::Iteration Stages::iterate(const Frozen& frozen, const std::vector<double>& weights,
                                  const Goal& goal) {
  Iteration result{false, 0, goal.rate};
  // Above index 1, a correction reaches the last unknowns only some iterations later.
  const int lag = std::max(goal.index - 1, 0);
  double last = 0;
  double lastRatio = 0;
  double usual = 0;  // the rate before the noise
  while (result.count < mostIterations && evaluate()) {
    const double size = correct(weights);
    if (!std::isfinite(size)) break;
    if (++result.count > 1) {
      const double ratio = last > 0 ? size / last : 0;
      if (ratio > noisyRate && isAtFloor(frozen)) return {true, result.count, usual};
      result.rate = result.count > 2 ? std::sqrt(ratio * lastRatio) : ratio;
      lastRatio = ratio;
      const double allowed = goal.noise * (ratio > slowestRate ? noiseUnits : 1);
      if (result.count > 1 + lag && size <= allowed && !stagnates(frozen)) return {true, result.count, usual};
      if (result.rate > slowestRate && (result.count > 2 + lag || (lag == 0 && ratio > 1))) break;
      usual = std::min(result.rate, noisyRate);
    }
    last = size;
    const double rate =
        std::max({result.rate, lastRatio, result.count <= 2 + lag ? std::max(leastEarlyRate, goal.rate) : 0});
    const bool isFinal = result.count > (goal.rate > 0 && lag == 0 ? 0 : 1 + lag);
    if (size == 0 || (isFinal && rate < slowestRate && size * rate <= goal.error * (1 - rate))) {
      result.converged = result.count == 1 || !stagnates(frozen);
      if (result.converged) break;
    }
  }
  return result;
}

void Stages::advance() {
  const std::size_t n = rule_.width;
  for (std::size_t j = 0; j < start_.size(); ++j) start_[j] += gains_[j * n + n - 1];
}

}  // namespace LSCM::Details
