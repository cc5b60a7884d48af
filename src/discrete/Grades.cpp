#include "discrete/Grades.hpp"

#include <algorithm>
#include <cmath>

#include "base/Matrix.hpp"

namespace LSCM::Details {
namespace {

/// The polynomials of an interval change faster than its length says.
constexpr double quickening = 2;
/// The QR does not sort its rows, and loses the digits of the light ones by this factor.
constexpr double highestGrade = 1e10;
/// About this fraction of an interval lies beyond its outer nodes.
constexpr double unseenFraction = 0.01;

}  // namespace

std::vector<double> gradesAt(const Samples& samples, long long point, const double* sizes, int stride,
                             double rate) {
  const int m = length(samples.start) - 1;
  Matrix w(m, m);
  for (int e = 0; e < m; ++e) {
    double terms = 0;
    for (int pair = samples.start[e]; pair < samples.start[e + 1]; ++pair) {
      const int j = samples.unknown[pair];
      const double byValue = samples.byValue[samples.offset[pair] + point] * sizes[j * stride];
      const double bySlope = samples.bySlope[samples.offset[pair] + point] * sizes[j * stride] * rate;
      w(e, j) = byValue + quickening * bySlope;
      terms += std::abs(byValue) + std::abs(bySlope);
    }
    for (int j = 0; j < m; ++j) w(e, j) /= terms;
  }
  w = inverse(w);
  std::vector<double> grades(m, 1);
  for (int e = 0; e < m; ++e) {
    for (int i = 0; i < m; ++i) {
      if (std::isfinite(w(i, e))) grades[e] = std::clamp(std::abs(w(i, e)), grades[e], highestGrade);
    }
  }
  return grades;
}

// Derivative k of the Legendre polynomial of degree N is about N^2k / k! at the ends.
double endQuickening(int degree) { return std::max(1.0, degree * degree / (2 * quickening)); }

double unseenEffectOf(double share, double rise, int degree) {
  const auto termsAt = [share](double rate) { return share + (1 - share) * rate; };
  return std::max(1 / termsAt(1 / unseenFraction), rise / termsAt(endQuickening(degree)));
}

}  // namespace LSCM::Details
