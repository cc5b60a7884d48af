#pragma once

#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// Restates the lifted form of a problem in a time s over its present interval [a, b], while the true one
/// [a(p), b(p)] follows the free parameters: t = a(p) + r (s - a) and x' = (dx/ds) / r, for r = (b(p) - a(p))
/// / (b - a).
void stretchToFreeEnds(const ProblemData& stated, ProblemData& lifted);

}  // namespace LSCM::Details
