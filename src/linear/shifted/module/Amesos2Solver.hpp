#pragma once

#include <memory>

#include "linear/shifted/Request.hpp"
#include "linear/shifted/SerialSolver.hpp"

namespace LSCM::Details {

/// One of Amesos2's solvers, whose own list the parameters are. Some give wrong answers on several ranks or
/// for a matrix that is not symmetric, so it runs on one rank, and each factorisation must pass a test solve.
std::unique_ptr<SerialSolver> makeAmesos2Solver(const SolverRequest& request);

}  // namespace LSCM::Details
