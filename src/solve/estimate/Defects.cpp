#include "solve/estimate/Defects.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <tuple>

namespace LSCM::Details {
namespace {

// Each level divides the window around a jump, and the levels suffice to reach neighbouring numbers.
constexpr int jumpParts = 32;
constexpr int jumpLevels = 16;
/// A kink is followed until its weighted bend is this near to the rounding errors, which takes at least so
/// many levels.
constexpr double leastKink = 1e-11;
constexpr int leastKinkLevels = 2;

/// A pole is tried at two tiny values of its unknown. It dwarfs the other terms there, and falls with a whole
/// power. A quotient that only cancels, as in 1/x - coth x, does not do both.
constexpr double poleDistance = 1e-40;
constexpr double poleRatio = 13.7;
constexpr double poleHeight = 1e6;
constexpr double poleScatter = 1e-5;

/// Just inside an end, so that a jump at the mesh point stays outside.
double margin(const Mesh& mesh, int interval) {
  constexpr double roundingUnits = 4.5;
  constexpr double mostFraction = 0.25;
  const double far = std::max(std::abs(mesh.points[interval]), std::abs(mesh.points[interval + 1]));
  return std::min(epsilon * (roundingUnits * mesh.width(interval) + 2 * far),
                  mostFraction * mesh.width(interval));
}

double largestFinite(double a, double b) { return std::isfinite(b) ? std::max(a, b) : a; }

/// The equations at even times in a part of an interval, with x held at its value in the middle.
class Window {
 public:
  Window(const Collocation& collocation, const Piecewise& x, int interval)
      : low(x.mesh().points[interval] + margin(x.mesh(), interval)),
        high(x.mesh().points[interval + 1] - margin(x.mesh(), interval)),
        collocation_(collocation),
        interval_(interval),
        f_(t.size() * x.space().unknowns()) {
    std::vector<double> state(2 * collocation.problem().names.size());
    x.evaluate(interval, 0.5, state.data(), &state[state.size() / 2]);
    for (const double value : state) points_.insert(points_.end(), t.size(), value);
  }

  bool sample() {
    for (int i = 0; i <= jumpParts; ++i) t[i] = i == jumpParts ? high : low + (high - low) * i / jumpParts;
    return tryResidual(collocation_.problem(), length(t), t.data(), points_, f_);
  }

  /// The weighted sum over the equations of a function of their samples.
  template <class Score>
  double sum(const Score& score) const {
    double total = 0;
    for (int e = 0; e < collocation_.problem().size(); ++e)
      total += collocation_.weight(interval_, e) * score(&f_[e * t.size()]);
    return total;
  }

  double low;
  double high;
  std::array<double, jumpParts + 1> t{};

 private:
  const Collocation& collocation_;
  int interval_;
  std::vector<double> points_;
  std::vector<double> f_;
};

/// Like findJump, for a jump of the slope in time.
std::optional<double> findKink(const Collocation& collocation, const Piecewise& x, int interval) {
  Window window(collocation, x, interval);
  double turn = 0;
  for (int level = 0; level < jumpLevels && window.sample(); ++level) {
    std::array<double, jumpParts + 1> bends{};
    for (int i = 1; i < jumpParts; ++i)
      bends[i] = window.sum([i](const double* f) { return std::abs(f[i - 1] - 2 * f[i] + f[i + 1]); });
    const auto i = std::max_element(bends.begin() + 1, bends.end() - 1) - bends.begin();
    const double spacing = window.t[1] - window.t[0];
    const double bend = bends[i - 1] + bends[i] + bends[i + 1];
    // The change of slope at a kink stays as the window closes in, and is shared by the two points around it.
    if (!(bend / spacing > keptHeight * turn)) break;
    if (bend < leastKink)
      return level < leastKinkLevels
                 ? std::nullopt
                 : std::optional(window.t[i] + spacing * (bends[i + 1] - bends[i - 1]) / bend);
    turn = bend / spacing;
    window.low = window.t[i - 1];
    window.high = window.t[i + 1];
  }
  return std::nullopt;
}

}  // namespace

bool tryResidual(const ProblemData& problem, int count, const double* t, const std::vector<double>& points,
                 std::vector<double>& f) {
  try {
    problem.model->residual({count, t, points.data(), points.data() + f.size()}, f.data());
  } catch (const std::domain_error&) {
    return false;
  }
  return true;
}

bool crossesPole(const Collocation& collocation, const Piecewise& x, int interval,
                 const std::vector<double>& before) {
  const ProblemData& problem = collocation.problem();
  if (problem.large || problem.looksLinear) return false;
  const std::size_t m = problem.names.size();
  std::vector<double> state(2 * m);
  std::vector<int> crossing;
  for (const double tau : {1.0, 0.5}) {
    x.evaluate(interval, tau, state.data(), &state[m]);
    for (int j = 0; j < problem.size(); ++j)
      if (before[j] * state[j] < 0 && std::count(crossing.begin(), crossing.end(), j) == 0)
        crossing.push_back(j);
  }
  if (crossing.empty()) return false;
  std::vector<double> magnitudes(m);
  std::vector<double> weights(m);
  for (int j = 0; j < problem.size(); ++j) {
    magnitudes[j] = x.space().magnitude(x.on(interval), j);
    weights[j] = collocation.weight(interval, j);
  }
  return hasPoleAtZero(problem, x.mesh().points[interval] + x.mesh().width(interval) / 2, state, crossing,
                       magnitudes, weights);
}

bool hasPoleAtZero(const ProblemData& problem, double time, const std::vector<double>& state,
                   const std::vector<int>& crossing, const std::vector<double>& magnitudes,
                   const std::vector<double>& weights) {
  const std::size_t count = 2 * crossing.size();
  std::vector<double> points;
  points.reserve(state.size() * count);
  for (const double value : state) points.insert(points.end(), count, value);
  for (std::size_t p = 0; p < count; ++p) {
    const int j = crossing[p / 2];
    points[j * count + p] = magnitudes[j] * poleDistance * (p % 2 == 0 ? 1 : poleRatio);
  }
  const std::vector<double> t(count, time);
  std::vector<double> f(weights.size() * count);
  if (!tryResidual(problem, length(t), t.data(), points, f)) return false;
  for (std::size_t i = 0; i < f.size(); i += 2) {
    if (!(weights[i / count] * std::abs(f[i]) > poleHeight)) continue;
    const double order = std::log(f[i] / f[i + 1]) / std::log(poleRatio);
    if (order > 0.5 && std::abs(order - std::round(order)) < poleScatter) return true;
  }
  return false;
}

DefectProbe::DefectProbe(const Collocation& collocation, const Residual& residual)
    : collocation_(collocation),
      residual_(residual),
      m_(collocation.problem().size()),
      state_(2 * m_),
      defects_(m_),
      rises_(m_),
      faint_(collocation.problem()) {}

bool DefectProbe::sample(const Piecewise& x, int interval, std::size_t repeats) {
  const std::size_t count = times_.size();
  points_.resize(2 * m_ * count);
  f_.resize(m_ * count);
  for (std::size_t p = 0; p < count; p += repeats) {
    x.evaluate(interval, static_cast<double>(x.mesh().place(interval, times_[p])), state_.data(),
               &state_[m_]);
    for (std::size_t j = 0; j < 2 * m_; ++j) std::fill_n(&points_[count * j + p], repeats, state_[j]);
  }
  return tryResidual(collocation_.problem(), length(times_), times_.data(), points_, f_);
}

double DefectProbe::probeEnds(const Piecewise& x, int interval) {
  const Mesh& mesh = x.mesh();
  const double shift = std::max(timeShift * mesh.width(interval), margin(mesh, interval));
  const double first = mesh.points[interval] + margin(mesh, interval);
  const double last = mesh.points[interval + 1] - margin(mesh, interval);
  times_ = {first, first + shift, last, last - shift};
  if (!sample(x, interval, 2)) return 0;
  for (const int side : {0, 1}) {
    if (collocation_.problem().singularEndAt(mesh.points[interval + side]) == nullptr)
      suspects_.push_back(side == 0 ? first : last);
  }
  double squares = 0;
  for (std::size_t e = 0; e < m_; ++e) {
    const double* const left = &f_[times_.size() * e];
    const double* const right = left + 2;
    for (const int side : {0, 1}) {
      if (collocation_.problem().singularEndAt(mesh.points[interval + side]) == nullptr)
        defects_[e] = largestFinite(defects_[e], std::abs(side == 0 ? *left : *right));
    }
    const double term =
        collocation_.weight(interval, static_cast<int>(e)) *
        std::min(std::abs((left[1] - left[0]) * first), std::abs((right[1] - right[0]) * last)) / shift;
    if (std::isfinite(term)) squares += term * term;
  }
  return std::sqrt(squares);
}

void DefectProbe::probeRises(const Piecewise& x, int interval) {
  if (!sample(x, interval, 1)) return;
  for (std::size_t e = 0; e < m_; ++e) {
    for (const int side : {0, 1}) {
      const double* const pair = &f_[times_.size() * e + 2 * side];
      if (collocation_.problem().singularEndAt(x.mesh().points[interval + side]) == nullptr)
        rises_[e] = largestFinite(rises_[e], std::abs(pair[1] - pair[0]));
    }
  }
}

void DefectProbe::probeBetweenNodes(const Piecewise& x, int interval) {
  const ProblemData& problem = collocation_.problem();
  const Mesh& mesh = x.mesh();
  const double spacing = problem.span() / gridPoints;
  if (problem.large || mesh.width(interval) < x.space().degree() * spacing) return;
  times_.clear();
  for (auto i = static_cast<long long>((mesh.points[interval] - problem.begin) / spacing);; ++i) {
    const double t = problem.begin + (static_cast<double>(i) + gridShift) * spacing;
    if (t >= mesh.points[interval + 1]) break;
    if (t > mesh.points[interval]) times_.push_back(t);
  }
  if (!sample(x, interval, 1)) return;
  const std::size_t count = times_.size();
  for (std::size_t e = 0; e < m_; ++e) {
    const double weight = collocation_.weight(interval, static_cast<int>(e));
    for (std::size_t i = 0; i < count; ++i) {
      const double defect = std::abs(f_[e * count + i]);
      defects_[e] = largestFinite(defects_[e], defect);
      if (std::isfinite(defect)) worstInside_ = std::max(worstInside_, {weight * defect, times_[i]});
    }
  }
}

double DefectProbe::readNodes(const Mesh& mesh, int interval) {
  const Tiling& tiling = collocation_.tiling();
  const double* const rows = residual_.rows.data() + tiling.position(interval, 0);
  double squares = 0;
  int worstRow = 0;
  for (int row = 0; row < tiling.rows(); ++row) {
    const double value = rows[row * tiling.lanes];
    squares += value * value;
    if (std::abs(value) > std::abs(rows[worstRow * tiling.lanes])) worstRow = row;
  }
  const auto node = static_cast<double>(collocation_.scheme().rule.nodes[worstRow % tiling.nodes]);
  const double inside = margin(mesh, interval);
  worstInside_ = {std::abs(rows[worstRow * tiling.lanes]),
                  mesh.points[interval] + inside + node * (mesh.width(interval) - 2 * inside)};
  return squares;
}

double DefectProbe::probeFaint(const Piecewise& x, int interval, double known) {
  for (int j = 0; j < length(defects_); ++j)
    faint_.setScales(j, collocation_.assumedSize(interval, j), collocation_.weight(interval, j));
  suspects_.push_back(worstInside_.second);
  const auto path = [&](double t, double* state) {
    x.evaluate(interval, static_cast<double>(x.mesh().place(interval, t)), state, state + m_);
  };
  return faint_.error(std::cref(path), x.mesh().width(interval), suspects_, usualSpread * known);
}

DefectProbe::Result DefectProbe::operator()(const Piecewise& x, int interval) {
  std::fill(defects_.begin(), defects_.end(), 0.0);
  std::fill(rises_.begin(), rises_.end(), 0.0);
  suspects_.clear();
  Result result;
  result.squares = readNodes(x.mesh(), interval);
  for (int e = 0; e < length(defects_); ++e)
    result.terms += collocation_.terms(interval, e) * collocation_.terms(interval, e);
  result.terms = std::sqrt(result.terms) + probeEnds(x, interval);
  // Above index 1 the slope of a defect is an error too, however soon the defect ends.
  if (collocation_.weighting().graded) probeRises(x, interval);
  probeBetweenNodes(x, interval);

  const int degree = x.space().degree();
  const double rounding = defectNoise * result.terms;
  // The residual that the nodes have seen is so large at the ends. If it is tiny, it may be noise.
  const double seen = std::sqrt((2 * degree + 1) * result.squares);
  const double noise = rounding + std::min(seen, noisyResidual * result.terms);
  for (int e = 0; e < length(defects_); ++e) {
    const double weight = collocation_.weight(interval, e);
    const double defect = std::max(weight * defects_[e] - rounding,
                                   (weight * rises_[e] - noise) / (timeShift * degree * degree)) -
                          seen;
    result.error = std::max(result.error, collocation_.unseenEffect(interval, e) * defect);
  }
  if (!collocation_.problem().large)
    result.error = std::max(result.error, probeFaint(x, interval, std::max(seen, result.error)));
  return result;
}

std::optional<double> findJump(const Collocation& collocation, const Piecewise& x, int interval) {
  Window window(collocation, x, interval);
  double height = 0;
  for (int level = 0; level < jumpLevels && std::nextafter(window.low, window.high) < window.high; ++level) {
    if (!window.sample()) return std::nullopt;
    double highest = 0;
    for (int i = 0; i < jumpParts; ++i) {
      const double score = window.sum([i](const double* f) {
        const auto rise = [f](int part) { return f[part + 1] - f[part]; };
        return std::min(std::abs(rise(i) - rise(i == 0 ? 2 : i - 1)),
                        std::abs(rise(i) - rise(i + 1 == jumpParts ? i - 2 : i + 1)));
      });
      if (score > highest)
        std::tie(highest, window.low, window.high) = std::tuple(score, window.t[i], window.t[i + 1]);
    }
    if (!(highest > std::max(keptHeight * height, leastJump))) return std::nullopt;
    height = highest;
  }
  return height > 0 ? std::optional(window.high) : std::nullopt;
}

std::optional<double> findBreak(const Collocation& collocation, const Piecewise& x, int interval, int index) {
  const std::optional<double> jump = findJump(collocation, x, interval);
  return !jump && index > 1 ? findKink(collocation, x, interval) : jump;
}

}  // namespace LSCM::Details
