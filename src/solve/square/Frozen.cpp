#include "solve/square/Frozen.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace LSCM::Details {

Frozen::Frozen(const ProblemData& problem)
    : problem_(problem),
      isDifferentiated_(problem.size()),
      dense_(static_cast<std::size_t>(problem.size()) * (2 * problem.size() + 1)),
      weights_(problem.size()),
      terms_(problem.size()) {
  for (const int j : problem.differentiated) isDifferentiated_[j] = true;
}

bool Frozen::take(double t, const double* x, const double* dx) try {
  const int m = problem_.size();
  std::fill(dense_.begin(), dense_.end(), 0.0);
  double* byValue = dense_.data() + m;
  double* bySlope = byValue + static_cast<std::ptrdiff_t>(m) * m;
  problem_.model->linearise({1, &t, x, dx}, dense_.data(), byValue, bySlope);
  pairs_.clear();
  for (int e = 0; e < m; ++e) {
    for (int j = 0; j < m; ++j, ++byValue, ++bySlope) {
      const double size = std::abs(*byValue) + std::abs(*bySlope);
      if (size == 0) continue;
      if (!std::isfinite(size) || (*bySlope != 0 && !isDifferentiated_[j])) return false;
      pairs_.push_back({e, j, *byValue, *bySlope});
    }
  }
  return true;
} catch (const std::domain_error&) {
  return false;
}

void Frozen::weigh(double width, const std::vector<double>& magnitudes, const std::vector<double>& floors) {
  const double rate = 1 / width;
  auto pair = pairs_.begin();
  for (int e = 0; e < problem_.size(); ++e) {
    double own = 0;
    double all = 0;
    for (; pair != pairs_.end() && pair->equation == e; ++pair) {
      const double size = std::abs(pair->dfdx) + std::abs(pair->dfddx) * rate;
      own += std::abs(pair->dfdx) * magnitudes[pair->unknown];
      all += size * (magnitudes[pair->unknown] + floors[pair->unknown]);
    }
    terms_[e] = own;
    weights_[e] = 1 / all;
  }
}

}  // namespace LSCM::Details
