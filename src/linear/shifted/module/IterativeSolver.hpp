#pragma once

#include <memory>

#include "linear/shifted/module/Preconditioning.hpp"

namespace LSCM::Details {

/// GMRES with a package's preconditioner or the host's. If the host's proves exact, it is applied alone.
std::unique_ptr<ShiftedSolver> makeIterativeSolver(const SolverRequest& request,
                                                   Preconditioning preconditioning);

}  // namespace LSCM::Details
