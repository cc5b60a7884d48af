#pragma once

#include <memory>

#include "linear/shifted/ShiftedSolver.hpp"

namespace LSCM::Details {

/// Chooses at the first matrix: the host's inverse if there is one, multigrid if the factors would be very
/// costly, and else a direct solver. When its choice finds no room or does not converge, it takes the next.
std::unique_ptr<ShiftedSolver> makeAutomaticSolver(const Team& team, const MemoryBudget& budget);

}  // namespace LSCM::Details
