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

}  // namespace LSCM::Details
