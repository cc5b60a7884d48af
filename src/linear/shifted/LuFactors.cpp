#include "linear/shifted/LuFactors.hpp"

#include <cmath>

#include "base/Permutation.hpp"

namespace LSCM::Details {
namespace {

// The pivot u_kk = a_kk - sum l_kj u_jk has an error of a few roundings of (|L| |U|)_kk.
constexpr double pivotNoise = 4 * epsilon;

}  // namespace

bool LuFactors::isRegular() const {
  std::vector<double> row(size());
  for (int k = 0; k < size(); ++k) {
    for (int p = lower.start[k]; p < lower.start[k + 1]; ++p) row[lower.indices[p]] = lower.values[p];
    double terms = 0;
    for (int p = upper.start[k]; p < upper.start[k + 1]; ++p)
      terms += std::abs(row[upper.indices[p]] * upper.values[p]);
    for (int p = lower.start[k]; p < lower.start[k + 1]; ++p) row[lower.indices[p]] = 0;
    if (!(std::abs(pivot(k)) > pivotNoise * terms)) return false;
  }
  return true;
}

Determinant LuFactors::determinant() const {
  Determinant result{0, signOfPermutation(rowOrder) * signOfPermutation(columnOrder)};
  for (int k = 0; k < size(); ++k) {
    result.logarithm += std::log(std::abs(pivot(k)));
    if (pivot(k) < 0) result.sign = -result.sign;
  }
  return result;
}

}  // namespace LSCM::Details
