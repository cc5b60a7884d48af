#pragma once

#include <vector>

#include "discrete/Samples.hpp"

namespace LSCM::Details {

/// Per equation, the factor by which a relative residual is amplified in the unknowns, over a time of 1 /
/// rate. It is at least 1.
///
/// Above index 1 the residual of a constraint returns divided by a power of the interval's length. With equal
/// weights, least squares would buy a small gain in a stiff equation with a large error in a multiplier, and
/// a nonlinear iteration would follow that error. The samples are not weighted yet, and are read at `point`.
/// Unknown j has the size sizes[j * stride].
std::vector<double> gradesAt(const Samples& samples, long long point, const double* sizes, int stride,
                             double rate);

}  // namespace LSCM::Details
