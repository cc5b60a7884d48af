#pragma once

#include <vector>

#include "base/Team.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// Collective: the ways to pose a problem to the solvers, the most promising first. There is at least one.
///
/// The model of each keeps within the bounds. Of surplus equations it has as many as there are unknowns,
/// which are independent near the guess. Equations that agree have the same solution as any regular choice
/// among them, so the others only complete the conditions at the start, and are then checked along the
/// solution.
std::vector<ProblemData> squareSystems(const ProblemData& problem, const Team& team);

}  // namespace LSCM::Details
