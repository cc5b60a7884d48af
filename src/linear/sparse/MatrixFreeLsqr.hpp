#pragma once

#include <functional>

#include "base/Vectors.hpp"

namespace LSCM::Details {

/// Collective: minimises |A x - b| by Belos' LSQR, where all columns together are one vector, and x has
/// `columns` of them. A should have a norm near 1. It ends when the gradient A^T r has fallen by
/// `reduction`. The result is empty if that takes more than `mostIterations`.
Vectors lsqr(const std::function<Vectors(const Vectors&)>& a,
             const std::function<Vectors(const Vectors&)>& transposed, const Vectors& b, int columns,
             double reduction, int mostIterations, long long& iterations);

}  // namespace LSCM::Details
