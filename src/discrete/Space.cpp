#include "discrete/Space.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {

Space::Space(int unknowns, const std::vector<int>& differentiated, int degree, const std::vector<int>& order)
    : degree_(degree),
      differentiated_(differentiated),
      slot_(unknowns, -1),
      origin_(unknowns),
      peak_(degree) {
  std::sort(differentiated_.begin(), differentiated_.end());
  for (int s = 0; s < ends(); ++s) slot_[differentiated_[s]] = s;
  int next = 0;
  for (int place = 0; place < unknowns; ++place) {
    const int j = order.empty() ? place : order[place];
    origin_[j] = next - lowest(j);
    next += degree - lowest(j);
  }
  for (int l = 1; l < degree; ++l) peak_[l] = 1.5 / (4 * l + 2);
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
