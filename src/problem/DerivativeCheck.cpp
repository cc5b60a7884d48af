#include "problem/DerivativeCheck.hpp"

#include <cmath>
#include <tuple>
#include <utility>

#include "base/Text.hpp"

namespace LSCM::Details {

std::vector<std::string> wrongDerivatives(const ProblemData& problem, double t, const std::vector<double>& x,
                                          const std::vector<double>& dx) {
  // The steps are 2^-power of an entry's size.
  constexpr int firstPower = 6;
  constexpr int lastPower = 44;
  // A derivative may differ by this multiple of the differences' own error, and this fraction of itself.
  constexpr double errorFactor = 100;
  constexpr double allowedFraction = 1e-7;
  const std::size_t m = x.size();
  std::vector<double> point = x;
  point.insert(point.end(), dx.begin(), dx.end());
  const Points<double> at{1, &t, point.data(), point.data() + m};
  std::vector<double> f(m);
  std::vector<double> given(2 * m * m);
  problem.model->linearise(at, f.data(), given.data(), given.data() + m * m);
  const auto derivative = [&](std::size_t i, std::size_t j) { return given[j / m * m * m + i * m + j % m]; };
  std::vector<double> terms(m);
  for (std::size_t i = 0; i < m; ++i) {
    terms[i] = std::abs(f[i]);
    for (std::size_t j = 0; j < 2 * m; ++j) terms[i] += std::abs(derivative(i, j) * point[j]);
  }

  std::vector<std::string> faults;
  std::vector<double> above(m);
  std::vector<double> below(m);
  for (std::size_t j = 0; j < 2 * m; ++j) {
    // Central differences over many step lengths. For each entry, the one that changes least is believed.
    const double centre = point[j];
    std::vector<double> previous(m, infinity);
    std::vector<double> best(m);
    std::vector<double> doubt(m, infinity);
    for (int power = firstPower; power <= lastPower; power += 2) {
      const double step = std::ldexp(1 + std::abs(centre), -power);
      for (const auto& [shift, out] : {std::pair(step, &above), std::pair(-step, &below)}) {
        point[j] = centre + shift;
        problem.model->residual(at, out->data());
      }
      for (std::size_t i = 0; i < m; ++i) {
        const double estimate = (above[i] - below[i]) / (2 * step);
        const double error =
            std::abs(estimate - previous[i]) + epsilon * (terms[i] + std::abs(above[i])) / step;
        if (error < doubt[i]) std::tie(best[i], doubt[i]) = std::pair(estimate, error);
        previous[i] = estimate;
      }
    }
    point[j] = centre;
    for (std::size_t i = 0; i < m; ++i) {
      if (std::abs(derivative(i, j) - best[i]) <=
          errorFactor * doubt[i] + allowedFraction * std::abs(best[i]))
        continue;
      faults.push_back(concat(j < m ? "dfdx(" : "dfddx(", i, ", ", j % m, "), the derivative by ",
                              problem.names[j % m], j < m ? "" : "'", ", is ", derivative(i, j),
                              ", but differences give ", rounded(best[i], 7), "."));
    }
  }
  return faults;
}

}  // namespace LSCM::Details
