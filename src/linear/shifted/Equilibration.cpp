#include "linear/shifted/Equilibration.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {

double inversePowerOfTwo(double size) { return std::isnormal(size) ? std::ldexp(1.0, -std::ilogb(size)) : 1; }

double Scaling::logDeterminant() const {
  double exponent = 0;
  for (int i = 0; i < length(rows); ++i) exponent += std::ilogb(rows[i]) + std::ilogb(columns[i]);
  return exponent * std::log(2.0);
}

Scaling equilibrate(Compressed& a) {
  Scaling scaling{std::vector<double>(a.size()), std::vector<double>(a.size())};
  for (int p = 0; p < a.entries(); ++p) {
    double& largest = scaling.rows[a.indices[p]];
    largest = std::max(largest, std::abs(a.values[p]));
  }
  for (double& row : scaling.rows) row = inversePowerOfTwo(row);
  for (int j = 0; j < a.size(); ++j) {
    double largest = 0;
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) {
      a.values[p] *= scaling.rows[a.indices[p]];
      largest = std::max(largest, std::abs(a.values[p]));
    }
    scaling.columns[j] = inversePowerOfTwo(largest);
    for (int p = a.start[j]; p < a.start[j + 1]; ++p) a.values[p] *= scaling.columns[j];
  }
  return scaling;
}

}  // namespace LSCM::Details
