#include "discrete/Space.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {

Space::Space(int unknowns, const std::vector<int>& differentiated, int degree)
    : degree_(degree),
      differentiated_(differentiated),
      slot_(unknowns, -1),
      origin_(unknowns),
      peak_(degree) {
  std::sort(differentiated_.begin(), differentiated_.end());
  for (int s = 0; s < ends(); ++s) slot_[differentiated_[s]] = s;
  int next = 0;
  for (int j = 0; j < unknowns; ++j) {
    origin_[j] = next - lowest(j);
    next += degree - lowest(j);
  }
  for (int l = 1; l < degree; ++l) peak_[l] = 1.5 / (4 * l + 2);
}

double Space::magnitude(const double* coefficients, int unknown) const {
  const int origin = origin_[unknown];
  double sum = 0;
  if (!isDifferentiated(unknown)) {
    for (int l = 0; l < degree_; ++l) sum += std::abs(coefficients[origin + l]);
    return sum;
  }
  for (int l = 1; l < degree_; ++l) sum += peak_[l] * std::abs(coefficients[origin + l]);
  return sum + worst(std::abs(coefficients[left(unknown)]), std::abs(coefficients[right(unknown)]));
}

double Space::leastMagnitude(const double* coefficients, int unknown) const {
  const double* const own = coefficients + origin_[unknown];
  if (isDifferentiated(unknown)) {
    const double first = coefficients[left(unknown)];
    const double last = coefficients[right(unknown)];
    const double mean = (first + last) / 2 - (degree_ > 1 ? own[1] / 6 : 0);
    return std::max({std::abs(first), std::abs(last), std::abs(mean)});
  }
  double even = 0;
  double odd = 0;
  for (int l = 0; l < degree_; ++l) (l % 2 == 0 ? even : odd) += own[l];
  return std::max(std::abs(even) + std::abs(odd), std::abs(own[0]));
}

double Space::term(const double* coefficients, int unknown, int l) const {
  if (!isDifferentiated(unknown)) return std::abs(coefficients[column(unknown, l)]);
  return l == 0 ? std::abs(coefficients[right(unknown)] - coefficients[left(unknown)])
                : peak_[l] * std::abs(coefficients[column(unknown, l)]);
}

}  // namespace LSCM::Details
