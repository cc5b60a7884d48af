#include "command/expression/Interpolant.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/Numbers.hpp"

namespace LSCM::Command {
namespace {

using Reals = std::vector<long double>;

/// The slopes s of the not-a-knot spline at its knots, from the widths h and the secants d of its pieces.
/// The second derivative is continuous where
///   h[i] s[i-1] + 2 (h[i-1] + h[i]) s[i] + h[i-1] s[i+1] = 3 (h[i] d[i-1] + h[i-1] d[i]).
/// The end rows are those of de Boor, A Practical Guide to Splines, chapter IV.
Reals splineSlopes(const Reals& h, const Reals& d) {
  const std::size_t n = h.size();
  if (n == 1) return {d[0], d[0]};
  if (n == 2) {
    const long double curvature = (d[1] - d[0]) / (h[0] + h[1]);  // of the parabola through the three points
    return {d[0] - curvature * h[0], d[0] + curvature * h[0], d[1] + curvature * h[1]};
  }
  const auto endSide = [&](std::size_t outer, std::size_t inner) {
    return ((3 * h[outer] + 2 * h[inner]) * h[inner] * d[outer] + h[outer] * h[outer] * d[inner]) /
           (h[outer] + h[inner]);
  };
  // Elimination without pivoting leaves the rows s[i] + upper[i] s[i+1] = slopes[i].
  Reals upper{(h[0] + h[1]) / h[1]};
  Reals slopes{endSide(0, 1) / h[1]};
  const auto addRow = [&](long double left, long double middle, long double right, long double side) {
    const long double pivot = middle - left * upper.back();
    upper.push_back(right / pivot);
    slopes.push_back((side - left * slopes.back()) / pivot);
  };
  for (std::size_t i = 1; i < n; ++i)
    addRow(h[i], 2 * (h[i - 1] + h[i]), h[i - 1], 3 * (h[i] * d[i - 1] + h[i - 1] * d[i]));
  addRow(h[n - 2] + h[n - 1], h[n - 2], 0, endSide(n - 1, n - 2));
  for (std::size_t i = n; i-- > 0;) slopes[i] -= upper[i] * slopes[i + 1];
  return slopes;
}

}  // namespace

Interpolant::Interpolant(std::string name, std::vector<double> knots, const std::vector<double>& values,
                         Interpolation interpolation)
    : name_(std::move(name)), knots_(std::move(knots)), coefficients_{{values.begin(), values.end()}} {
  if (interpolation == Interpolation::Step) return;
  Reals widths;
  Reals secants;
  for (std::size_t i = 0; i + 1 < knots_.size(); ++i) {
    widths.push_back(static_cast<long double>(knots_[i + 1]) - knots_[i]);
    secants.push_back((coefficients_[0][i + 1] - coefficients_[0][i]) / widths[i]);
  }
  coefficients_[0].pop_back();
  if (interpolation == Interpolation::Linear) {
    coefficients_.push_back(std::move(secants));
    return;
  }
  const Reals slopes = splineSlopes(widths, secants);
  coefficients_.resize(4);
  for (std::size_t i = 0; i < widths.size(); ++i) {
    coefficients_[1].push_back(slopes[i]);
    coefficients_[2].push_back((3 * secants[i] - 2 * slopes[i] - slopes[i + 1]) / widths[i]);
    coefficients_[3].push_back((slopes[i] + slopes[i + 1] - 2 * secants[i]) / (widths[i] * widths[i]));
  }
}

double Interpolant::pieceAt(double x) const {
  const auto end = knots_.begin() + Details::length(coefficients_[0]);
  return static_cast<double>(std::upper_bound(knots_.begin() + 1, end, x) - knots_.begin());
}

std::size_t Interpolant::placeOf(double piece) const {
  const auto last = static_cast<double>(coefficients_[0].size());
  return piece > 1 ? static_cast<std::size_t>(std::min(piece, last)) - 1 : 0;
}

bool Interpolant::excludes(double x, double overshoot) const {
  const double low = knots_.front();
  const double high = knots_.back();
  const double rounding = 4 * Details::epsilon * std::max(std::abs(low), std::abs(high));
  const double slack = rounding + (overshoot * high - overshoot * low);
  return x < low - slack || x > high + slack;
}

}  // namespace LSCM::Command
