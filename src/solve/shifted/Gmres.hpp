#pragma once

#include <functional>

#include "base/Vectors.hpp"

namespace LSCM::Details {

/// Gives the product of a matrix with its argument in new vectors, or empty ones if it fails.
using LinearMap = std::function<Vectors(const Vectors&)>;

/// Solves A x = b by restarted GMRES, where all columns together are one vector, and each row is measured
/// against its size. It ends when the residual has fallen by `reduction`. The result is empty if that takes
/// more than `mostIterations`.
///
/// A step needs a handful of iterations, many times over. So the basis grows only as it is needed, from the
/// pool, and an iteration takes one reduction.
Vectors gmres(const LinearMap& a, const Vectors& b, const Vectors& sizes, double reduction,
              int mostIterations, long long& iterations);

}  // namespace LSCM::Details
