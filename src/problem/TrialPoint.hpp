#pragma once

#include <cmath>
#include <cstddef>

#include "base/Noise.hpp"

namespace LSCM::Details {

/// Shifts each x_j by up to reach (1 + |x_j|), and draws x'. A reach below 1 gives positive shifts, which are
/// the least likely to leave the domain; large ones of both signs reach other branches. `draws` counts the
/// random numbers that have been used.
inline void moveToTrialPoint(double reach, std::size_t unknowns, double* x, double* dx, long long& draws) {
  for (std::size_t j = 0; j < unknowns; ++j) {
    const double draw = noise(++draws);
    x[j] += reach * (1 + std::abs(x[j])) * (reach < 1 ? std::abs(draw) : draw);
    dx[j] = noise(++draws);
  }
}

}  // namespace LSCM::Details
