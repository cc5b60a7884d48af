#pragma once

#include <memory>

#include "linear/shifted/SerialSolver.hpp"

namespace LSCM::Details {

/// Runs a serial solver on rank 0. The other ranks, if there are any, send their rows there.
std::unique_ptr<ShiftedSolver> makeRootSolver(std::unique_ptr<SerialSolver> serial, const Team& team,
                                              const MemoryBudget& budget);

}  // namespace LSCM::Details
