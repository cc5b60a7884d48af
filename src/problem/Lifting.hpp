#pragma once

#include <vector>

#include "problem/Parametric.hpp"

namespace LSCM::Details {

// Free parameters and integrals ride along as differentiated unknowns, after the problem's own: p' = 0, and
// I' = g with I = 0 at the start. So every solver and every verdict applies to them as it is.

/// The number of unknowns with those.
int liftedSize(const ProblemData& stated);
/// The place among them of what a stated condition reads, or -1 for a parameter that is not free.
int liftedPlace(const ProblemData& stated, int unknown);
/// The stated conditions, and then those with which the integrals start.
std::vector<Condition> withIntegralStarts(const ProblemData& stated);
/// The integrals grow along the interval, whichever way it runs: I' = this times g.
inline double integralSign(const ProblemData& stated) { return stated.backward ? -1 : 1; }
bool hasFreeEnds(const ProblemData& stated);

/// The problem without parameters that the solvers take. With free ends its time runs over the present
/// interval, and is stretched to the true one, unless `stretches` is false. Collective for an application's
/// model.
ProblemData posed(const ProblemData& stated, bool stretches = true);

}  // namespace LSCM::Details
