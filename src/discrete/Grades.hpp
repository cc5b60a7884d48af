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

/// A polynomial of this degree changes so many times faster near the ends of its interval.
double endQuickening(int degree);

/// The relative error that a weighted defect of 1 causes if it lasts for only a fraction u of an interval, as
/// that beyond the outer nodes. The error solves (dF/dx + dF/dx' / (u h)) error = defect: a derivative sums
/// the defect over that short time, an algebraic equation passes it on in full, and above index 1 it is
/// differentiated. `share` is the part of the equation's terms that holds no derivative, and `rise` is the
/// factor by which its grade grows near the ends, or 0 without grades.
double unseenEffectOf(double share, double rise, int degree);

}  // namespace LSCM::Details
