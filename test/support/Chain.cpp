#include "support/Chain.hpp"

namespace Support {
namespace {

using Real = long double;
/// The angles, and then their rates.
using Angles = std::vector<Real>;

/// The masses' accelerations keep the rods' lengths if, with c the cosines between neighbouring rods,
/// -c_(i-1) T_(i-1) + 2 T_i - c_i T_(i+1) = rate_i^2. The first rod has 1 for 2, and gravity on the right.
std::vector<Real> tensionsOf(const Angles& y) {
  const std::size_t n = y.size() / 2;
  std::vector<Real> upper(n);
  std::vector<Real> tensions(n);
  Real cosine = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const Real pivot = i == 0 ? 1 : 2 - cosine * upper[i - 1];
    tensions[i] =
        (y[n + i] * y[n + i] + (i == 0 ? Chain::gravity * std::cos(y[0]) : cosine * tensions[i - 1])) / pivot;
    cosine = i + 1 < n ? std::cos(y[i + 1] - y[i]) : 0;
    upper[i] = cosine / pivot;
  }
  for (std::size_t i = n - 1; i > 0; --i) tensions[i - 1] += upper[i - 1] * tensions[i];
  return tensions;
}

Angles slopesOf(const Angles& y) {
  const std::size_t n = y.size() / 2;
  const std::vector<Real> tensions = tensionsOf(y);
  Angles slopes(2 * n);
  slopes[n] = -Chain::gravity * std::sin(y[0]);
  for (std::size_t i = 0; i < n; ++i) {
    slopes[i] = y[n + i];
    if (i + 1 == n) break;
    const Real sine = std::sin(y[i + 1] - y[i]);
    slopes[n + i] += tensions[i + 1] * sine;
    slopes[n + i + 1] -= tensions[i] * sine;
  }
  return slopes;
}

Angles plus(Angles y, Real factor, const Angles& slopes) {
  for (std::size_t i = 0; i < y.size(); ++i) y[i] += factor * slopes[i];
  return y;
}

}  // namespace

LSCM::Problem Chain::problem(double end, int given) const {
  std::vector<std::string> names;
  for (int i = 0; i < links; ++i)
    for (const char* name : {"x", "y", "u", "v", "tension"}) names.push_back(name + std::to_string(i));
  LSCM::Problem problem(names, {0, end}, *this);
  const std::vector<double> x = start();
  for (int i = 0; i < links; ++i) {
    for (int k = 0; k < 4; ++k) {
      const int j = 5 * i + (k % 2) * 2 + k / 2;
      k < given ? problem.fix(names[j], 0, x[j]) : problem.guess(names[j], 1.001 * x[j]);
    }
  }
  return problem;
}

std::vector<double> Chain::reference(double t, int steps) const {
  const auto n = static_cast<std::size_t>(links);
  Angles y(2 * n);
  for (int i = 0; i < links; ++i) y[i] = angle(i);
  const Real h = Real(t) / steps;
  for (int step = 0; step < steps; ++step) {
    const Angles a = slopesOf(y);
    const Angles b = slopesOf(plus(y, h / 2, a));
    const Angles c = slopesOf(plus(y, h / 2, b));
    const Angles d = slopesOf(plus(y, h, c));
    y = plus(plus(plus(plus(y, h / 6, a), h / 3, b), h / 3, c), h / 6, d);
  }
  const std::vector<Real> tensions = tensionsOf(y);
  std::vector<double> x;
  std::vector<Real> sums(4);
  for (std::size_t i = 0; i < n; ++i) {
    sums = plus(sums, 1,
                {std::sin(y[i]), -std::cos(y[i]), y[n + i] * std::cos(y[i]), y[n + i] * std::sin(y[i])});
    x.insert(x.end(), sums.begin(), sums.end());
    x.push_back(static_cast<double>(tensions[i]));
  }
  return x;
}

}  // namespace Support
