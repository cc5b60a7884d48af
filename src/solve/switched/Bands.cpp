#include "solve/switched/Bands.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/Noise.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// The functions are tried at these places, with errors of random signs. Ten draws seldom all cancel.
constexpr std::array<double, 5> places{0, 0.21, 0.53, 0.82, 1};
constexpr int draws = 2;
/// A step's error is at most so many times its last term, or its difference to the reference.
constexpr double lastTerms = 4;
constexpr double differences = 3;
/// The sum of a step's terms is off by so many roundings, and the time by so many.
constexpr double valueRoundings = 16;
constexpr double timeRoundings = 2;
/// One place may lie right at a pole or a jump, and counts as at most so many times the next.
constexpr double mostOutlier = 100;
/// A function is not continuous where the errors change it by this fraction of its size.
constexpr double leapFraction = 1e-3;

double largestOf(const Values& a, const Values* minus, std::size_t row) {
  double first = 0;
  double second = 0;
  int defined = 0;
  for (std::size_t i = row * places.size(); i < (row + 1) * places.size(); ++i) {
    const double value = std::abs(a[i] - (minus != nullptr ? (*minus)[i] : 0));
    if (!std::isfinite(value)) continue;
    ++defined;
    second = std::max(second, std::min(first, value));
    first = std::max(first, value);
  }
  return defined > 1 && second > 0 ? std::min(first, mostOutlier * second) : first;
}

/// Whether the errors that have turned g into `other` change it at the start alone, and by much.
bool leapsFirst(const Values& g, const Values& other, std::size_t row) {
  const std::size_t first = row * places.size();
  double allowed = leapFraction * largestOf(g, nullptr, row);
  for (std::size_t i = first + 1; i < first + places.size(); ++i)
    allowed = std::max(allowed, mostOutlier * std::abs(g[i] - other[i]));
  return std::isnan(g[first]) || std::abs(g[first] - other[first]) > allowed;
}

}  // namespace

Bands::Bands(const Gauges& gauges, const Stride& stride, double tolerance)
    : local(gauges.rows()), leapsAtStart(gauges.rows()) {
  const Step& step = stride.step;
  const Space& space = *step.space;
  Values times;
  for (const double place : places) times.push_back(std::min(step.begin + place * step.width(), step.end));
  const Probes plain(step, times);
  const std::optional<Probes> reference =
      stride.reference ? std::optional(Probes(*stride.reference, times)) : std::nullopt;
  const double tick = timeRoundings * epsilon * std::max(std::abs(step.begin), std::abs(step.end));

  Values errors(space.unknowns());
  for (int j = 0; j < space.unknowns(); ++j) {
    const double size = space.magnitude(step.coefficients.data(), j);
    const double bound = reference ? differences * largestOf(plain.x, &reference->x, j)
                                   : tolerance * (size + stride.floors[j]);
    const double term = step.degree > 1 ? space.term(step.coefficients.data(), j, step.degree - 1) : size;
    errors[j] = std::min(lastTerms * term, bound) + epsilon * (valueRoundings * size + stride.floors[j]);
  }

  const Values g = gauges.at(plain);
  long long draw = 0;
  for (int round = 0; round < draws; ++round) {
    Probes shaken = plain;
    for (std::size_t p = 0; p < times.size(); ++p)
      shaken.t[p] = std::clamp(times[p] + (2 * p < times.size() ? tick : -tick), step.begin, step.end);
    for (std::size_t i = 0; i < plain.x.size(); ++i) {
      const double error = errors[i / times.size()];
      // The start is tried on both sides.
      const auto sign = [&] {
        ++draw;
        return i % times.size() == 0 && round == 1 ? -noise(draw - 2LL * length(plain.x)) : noise(draw);
      };
      shaken.x[i] += std::copysign(error + tick * std::abs(plain.dx[i]), sign());
      shaken.dx[i] += std::copysign(error * step.degree * step.degree / step.width(), sign());
    }
    const Values other = gauges.at(shaken);
    for (int k = 0; k < gauges.rows(); ++k) {
      local[k] = std::max(local[k], largestOf(g, &other, k));
      if (leapsFirst(g, other, k)) leapsAtStart[k] = true;
    }
  }
  global = local;
  if (!reference) return;
  const Values other = gauges.at(*reference);
  for (int k = 0; k < gauges.rows(); ++k) global[k] += differences * largestOf(g, &other, k);
}

}  // namespace LSCM::Details
