#include "analysis/Expansion.hpp"

#include <stdexcept>
#include <tuple>
#include <utility>

#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

// The points are the Chebyshev nodes, then a tight cluster whose differences show the model's own rounding
// errors, then the cluster's first point again with the path moved by its error.
constexpr int nodes = 20;
constexpr int cluster = 7;
constexpr int points = nodes + cluster + 1;

/// In the window [-1, 1]. They are not round, so that the model's arithmetic is not exact there.
constexpr double clusterStart = 0.1234;
constexpr double clusterSpacing = 1.37e-6;
/// An entry is resolved if so many last coefficients are within `resolvedTail` times its known error. It then
/// counts as zero unless it is `leastSignal` times that error.
constexpr int tailTerms = 3;
constexpr double resolvedTail = 8;
constexpr double leastSignal = 10;
/// The first window is so much wider than the last that served. It shrinks by `slowShrinking`, or by
/// `fastShrinking` if its excess is above `grossExcess`, but stays `leastWindowRoundings` roundings of t
/// wide.
constexpr double windowGrowth = 1.5;
constexpr double slowShrinking = 1.8;
constexpr double fastShrinking = 4;
constexpr double grossExcess = 1e9;
constexpr double leastWindowRoundings = 1e6;
constexpr int mostWindows = 24;

/// Entry (k, n) is the k-th Taylor coefficient of T_n at s.
Matrix chebyshevTaylor(double s, int length) {
  Matrix t(length, nodes);
  t(0, 0) = 1;
  for (int n = 1; n < nodes; ++n)
    for (int k = 0; k < length; ++k)
      t(k, n) =
          (n == 1 ? 1 : 2) * (s * t(k, n - 1) + (k > 0 ? t(k - 1, n - 1) : 0)) - (n > 1 ? t(k, n - 2) : 0);
  return t;
}

/// Never close to 0, so that every copy is perturbed.
double kick(long long index) {
  const double value = noise(index);
  return value / 2 + std::copysign(0.5, value);
}

}  // namespace

Expansion::Expansion(const ProblemData& problem) : problem_(problem), transform_(nodes, nodes) {
  for (int i = 0; i < nodes; ++i) {
    const Extended s = -std::cos(pi * (i + 0.5L) / nodes);
    nodes_.push_back(static_cast<double>(s));
    Extended before = s;
    Extended value = 1;
    for (int n = 0; n < nodes; ++n) {
      transform_(n, i) = static_cast<double>((n == 0 ? 1 : 2) * value / nodes);
      before = std::exchange(value, 2 * s * value - before);
    }
  }
  for (int i = 0; i < cluster; ++i) nodes_.push_back(clusterStart + clusterSpacing * i);
  nodes_.push_back(nodes_[nodes]);
}

void Expansion::evaluate(const Path& path) {
  const std::size_t m = problem_.names.size();
  std::vector<double> t(points);
  std::vector<double> state(3 * m * points);
  std::vector<double> own(2 * m);
  for (int p = 0; p < points; ++p) {
    t[p] = begin_ + unit() * (1 + nodes_[p]);
    if (path.x == nullptr) continue;
    const int interval = path.x->mesh().find(begin_ + unit());
    path.x->evaluate(interval, static_cast<double>(path.x->mesh().place(interval, t[p])), own.data(),
                     own.data() + m);
    for (std::size_t j = 0; j < 2 * m; ++j) {
      double shift = 0;
      if (p + 1 == points) {
        shift = kick(static_cast<long long>(j)) * path.error * (std::abs(own[j % m]) + path.floors[j % m]);
        if (j >= m) shift /= path.x->mesh().width(interval);
      }
      state[j * points + p] = own[j] + shift;
    }
  }
  derivatives_.assign(2 * m * m * points, 0);
  problem_.model->linearise({points, t.data(), state.data(), &state[m * points]}, &state[2 * m * points],
                            derivatives_.data(), &derivatives_[m * m * points]);
}

double Expansion::tryWindow(const Path& path) {
  entries_.clear();
  try {
    evaluate(path);
  } catch (const std::domain_error&) {
    return infinity;
  }
  double excess = 0;
  for (int place = 0; place < length(derivatives_) / points; ++place) {
    const double* const v = &derivatives_[static_cast<std::size_t>(place) * points];
    if (std::all_of(v, v + points, [v](double value) { return value == v[0]; })) {
      if (!std::isfinite(v[0])) return infinity;
      if (v[0] != 0) entries_.push_back({place, {v[0]}, 0, std::abs(v[0])});
      continue;
    }
    Entry entry{place, std::vector<double>(nodes), 0, 0};
    for (int i = 0; i < nodes; ++i) {
      entry.size = worst(entry.size, std::abs(v[i]));
      for (int n = 0; n < nodes; ++n) entry.coefficients[n] += transform_(n, i) * (v[i] - v[0]);
    }
    entry.coefficients[0] += v[0];
    double rounding = epsilon * entry.size / 2;
    for (int i = nodes; i + 3 < nodes + cluster; ++i)
      rounding = worst(rounding, std::abs(v[i + 3] - v[i] - 3 * (v[i + 2] - v[i + 1])) / 6);
    if (!std::isfinite(rounding)) return infinity;
    const double moved = std::abs(v[points - 1] - v[nodes]);
    const double known = std::max(rounding, std::isfinite(moved) ? moved : 0);
    double tail = 0;
    for (int n = nodes - tailTerms; n < nodes; ++n) tail = std::max(tail, std::abs(entry.coefficients[n]));
    if (tail > 0) excess = std::max(excess, tail / (resolvedTail * known));
    entry.noise = std::max(known, tail);
    // The coefficients that are noise would only spoil the derivatives. Two zeros stand for them in the
    // copies.
    int kept = nodes;
    while (kept > 1 && std::abs(entry.coefficients[kept - 1]) <= std::max(rounding, tail))
      entry.coefficients[--kept] = 0;
    entry.coefficients.resize(std::min(nodes, kept + 2));
    if (entry.size > leastSignal * known || tail > resolvedTail * known) entries_.push_back(std::move(entry));
  }
  return excess;
}

bool Expansion::sample(double t, const Path& path) {
  // The window stays where the coefficients are smooth: between breakpoints, and on one piece of the path.
  const std::vector<double>& breaks = problem_.breakpoints;
  const auto next = std::upper_bound(breaks.begin(), breaks.end(), t);
  double low = next == breaks.begin() ? problem_.begin : next[-1];
  double high = next == breaks.end() ? problem_.end : std::min(*next, problem_.end);
  if (path.x != nullptr) {
    const int interval = path.x->mesh().find(t);
    low = path.x->mesh().points[interval];
    high = path.x->mesh().points[interval + 1];
  }
  const auto attempt = [&](double reach) {
    begin_ = std::max(low, t - reach);
    end_ = std::min(high, t + reach);
    return tryWindow(path);
  };
  t_ = t;
  double least = infinity;
  double best = 0;
  double reach = std::min(std::max(t - low, high - t), windowGrowth * reach_);
  for (int count = 0;
       count < mostWindows && (count == 0 || reach > leastWindowRoundings * epsilon * std::abs(t)); ++count) {
    const double excess = attempt(reach);
    if (excess <= 1) {
      // A window that had to shrink very far was next to a jump, and says nothing of other times.
      constexpr int windowsAtJump = 10;
      if (count == 0 ? reach > reach_ : count < windowsAtJump) reach_ = reach;
      return true;
    }
    // A shorter window loses digits in the derivatives, so it has to be clearly better.
    constexpr double clearGain = 10;
    if (excess < least / clearGain) std::tie(least, best) = std::pair(excess, reach);
    reach /= excess > grossExcess ? fastShrinking : slowShrinking;
  }
  return std::isfinite(least) && std::isfinite(attempt(best));
}

void Expansion::taylor(SeriesMatrix& e, SeriesMatrix& f) const {
  const int m = problem_.size();
  const Matrix derivative = chebyshevTaylor((t_ - begin_) / unit() - 1, e.length());
  long long draw = 0;
  for (const Entry& entry : entries_) {
    const bool isE = entry.place >= m * m;
    const Series series = (isE ? e : f)(entry.place / m % m, entry.place % m);
    *series.count = std::min(length(entry.coefficients), e.length());
    for (int n = 0; n < length(entry.coefficients); ++n) {
      Uncertain c = Uncertain::exactly(entry.coefficients[n]);
      for (int copy = 1; copy < Uncertain::copies; ++copy)
        c.of[copy] += kick(++draw) * (entry.noise + (n == 0 ? 4 * epsilon * entry.size : 0));
      for (int k = 0; k < *series.count && k <= n; ++k)
        series.terms[k] += derivative(k, n) / (isE ? unit() : 1) * c;
    }
  }
}

}  // namespace LSCM::Details
