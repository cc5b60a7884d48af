#include "solve/estimate/Defects.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace LSCM::Details {
namespace {

/// The step of the difference in time, per length of the interval: about the cube root of epsilon.
constexpr double timeShift = 1e-5;

// Each level divides the window around a jump, and the levels suffice to reach neighbouring numbers.
constexpr int jumpParts = 32;
constexpr int jumpLevels = 16;

/// Just inside an end, so that a jump at the mesh point stays outside.
double margin(const Mesh& mesh, int interval) {
  constexpr double roundingUnits = 4.5;
  constexpr double mostFraction = 0.25;
  const double far = std::max(std::abs(mesh.points[interval]), std::abs(mesh.points[interval + 1]));
  return std::min(epsilon * (roundingUnits * mesh.width(interval) + 2 * far),
                  mostFraction * mesh.width(interval));
}

/// Whether the residual could be taken. `points` holds x and then x'.
bool evaluate(const ProblemData& problem, int count, const double* t, const std::vector<double>& points,
              std::vector<double>& f) {
  try {
    problem.model->residual({count, t, points.data(), points.data() + f.size()}, f.data());
  } catch (const std::domain_error&) {
    return false;
  }
  return true;
}

double largestFinite(double a, double b) { return std::isfinite(b) ? std::max(a, b) : a; }

}  // namespace

double defectAt(const Collocation& collocation, const Piecewise& x, int interval,
                const std::vector<double>& times) {
  const std::size_t m = collocation.problem().names.size();
  const std::size_t count = times.size();
  std::vector<double> state(2 * m);
  std::vector<double> points(2 * m * count);
  for (std::size_t i = 0; i < count; ++i) {
    x.evaluate(interval, static_cast<double>(x.mesh().place(interval, times[i])), state.data(), &state[m]);
    for (std::size_t j = 0; j < 2 * m; ++j) points[j * count + i] = state[j];
  }
  std::vector<double> f(m * count);
  if (!evaluate(collocation.problem(), length(times), times.data(), points, f)) return 0;
  double defect = 0;
  for (std::size_t e = 0; e < m; ++e) {
    const double weight = collocation.weight(interval, static_cast<int>(e));
    for (std::size_t i = 0; i < count; ++i)
      defect = largestFinite(defect, weight * std::abs(f[e * count + i]));
  }
  return defect;
}

double defectBetweenNodes(const Collocation& collocation, const Piecewise& x, int interval) {
  const ProblemData& problem = collocation.problem();
  const Mesh& mesh = x.mesh();
  const double spacing = problem.span() / gridPoints;
  if (problem.large || mesh.width(interval) < x.space().degree() * spacing) return 0;
  std::vector<double> times;
  for (auto i = static_cast<long long>((mesh.points[interval] - problem.begin) / spacing);; ++i) {
    const double t = problem.begin + (static_cast<double>(i) + gridShift) * spacing;
    if (t >= mesh.points[interval + 1]) break;
    if (t > mesh.points[interval]) times.push_back(t);
  }
  return defectAt(collocation, x, interval, times);
}

EndProbe::EndProbe(const Collocation& collocation)
    : collocation_(collocation), m_(collocation.problem().size()), state_(2 * m_) {}

EndProbe::Result EndProbe::operator()(const Piecewise& x, int interval) {
  const Mesh& mesh = x.mesh();
  const double shift = timeShift * mesh.width(interval);
  const double first = mesh.points[interval] + margin(mesh, interval);
  const double last = mesh.points[interval + 1] - margin(mesh, interval);
  const std::array t{first, first + shift, last, last - shift};
  constexpr std::size_t count = t.size();
  points_.resize(2 * m_ * count);
  f_.resize(m_ * count);
  for (std::size_t p = 0; p < count; p += 2) {
    x.evaluate(interval, static_cast<double>(mesh.place(interval, t[p])), state_.data(), &state_[m_]);
    for (std::size_t j = 0; j < 2 * m_; ++j) points_[count * j + p] = points_[count * j + p + 1] = state_[j];
  }
  Result result;
  if (!evaluate(collocation_.problem(), count, t.data(), points_, f_)) return result;
  double squares = 0;
  for (std::size_t e = 0; e < m_; ++e) {
    const double* const left = &f_[count * e];
    const double* const right = left + 2;
    const double weight = collocation_.weight(interval, static_cast<int>(e));
    for (const double value : {*left, *right})
      result.defect = largestFinite(result.defect, weight * std::abs(value));
    const double term =
        weight * std::min(std::abs((left[1] - left[0]) * first), std::abs((right[1] - right[0]) * last)) /
        shift;
    if (std::isfinite(term)) squares += term * term;
  }
  result.timeTerms = std::sqrt(squares);
  return result;
}

std::optional<double> findJump(const Collocation& collocation, const Piecewise& x, int interval) {
  constexpr int count = jumpParts + 1;
  const std::size_t m = collocation.problem().names.size();
  std::vector<double> state(2 * m);
  x.evaluate(interval, 0.5, state.data(), &state[m]);
  std::vector<double> points;
  for (const double value : state) points.insert(points.end(), count, value);
  std::vector<double> f(m * count);
  std::array<double, count> t{};

  double low = x.mesh().points[interval] + margin(x.mesh(), interval);
  double high = x.mesh().points[interval + 1] - margin(x.mesh(), interval);
  double height = 0;
  for (int level = 0; level < jumpLevels && std::nextafter(low, high) < high; ++level) {
    for (int i = 0; i < count; ++i) t[i] = i == jumpParts ? high : low + (high - low) * i / jumpParts;
    if (!evaluate(collocation.problem(), count, t.data(), points, f)) return std::nullopt;
    double highest = 0;
    for (int i = 0; i < jumpParts; ++i) {
      double score = 0;
      for (std::size_t e = 0; e < m; ++e) {
        const auto rise = [&](int part) { return f[e * count + part + 1] - f[e * count + part]; };
        const double excess = std::min(std::abs(rise(i) - rise(i == 0 ? 2 : i - 1)),
                                       std::abs(rise(i) - rise(i + 1 == jumpParts ? i - 2 : i + 1)));
        score += collocation.weight(interval, static_cast<int>(e)) * excess;
      }
      if (!(score > highest)) continue;
      highest = score;
      low = t[i];
      high = t[i + 1];
    }
    if (!(highest > std::max(keptHeight * height, leastJump))) return std::nullopt;
    height = highest;
  }
  return high;
}

}  // namespace LSCM::Details
