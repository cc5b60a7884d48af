#pragma once

#include <memory>

#include "linear/shifted/Request.hpp"

namespace LSCM::Details {

/// MUMPS on all ranks, with the matrix, the right sides and the solutions distributed. The parameters are its
/// controls by the names in its manual, such as "ICNTL(7)" or "CNTL(1)".
std::unique_ptr<ShiftedSolver> makeMumps(const SolverRequest& request);

}  // namespace LSCM::Details
