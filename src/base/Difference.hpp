#pragma once

#include <cstddef>
#include <vector>

namespace LSCM::Details {

/// About the fifth root of epsilon. A relative step of this length leaves twelve digits of a derivative.
constexpr double differenceStep = 5e-4;

/// The derivative at 0 of a function with a list of values, by central differences of fourth order.
template <class Function>
std::vector<double> slopeAtZero(const Function& f, double step) {
  std::vector<double> slopes = f(step);
  const std::vector<double> before = f(-step);
  const std::vector<double> farAfter = f(2 * step);
  const std::vector<double> farBefore = f(-2 * step);
  for (std::size_t i = 0; i < slopes.size(); ++i)
    slopes[i] = (8 * (slopes[i] - before[i]) - (farAfter[i] - farBefore[i])) / (12 * step);
  return slopes;
}

/// a + factor b.
inline std::vector<double> sum(std::vector<double> a, const std::vector<double>& b, double factor = 1) {
  for (std::size_t j = 0; j < a.size(); ++j) a[j] += factor * b[j];
  return a;
}

}  // namespace LSCM::Details
