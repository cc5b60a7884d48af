#include "base/LongDouble.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace LSCM::Details {

double extendedEpsilon() {
#ifdef LSCM_NARROW_LONG_DOUBLE
  constexpr int digits = std::numeric_limits<double>::digits;
#else
  // On POWER it is a sum of two doubles. Its epsilon is then the least number of all, and its last digits are
  // not exact.
  constexpr int mostTrusted = 100;
  constexpr int digits = std::min(std::numeric_limits<long double>::digits, mostTrusted);
#endif
  return std::ldexp(1.0, 1 - digits);
}

}  // namespace LSCM::Details
