#pragma once

// The solvers that come from Amesos2, Belos, Ifpack2 and MueLu are in the folder `module`. They are slow to
// compile and to load, and most programs never use them. So a shared library opens them at their first use.

#include <memory>

#include "linear/shifted/Request.hpp"

namespace LSCM::Details {

/// Collective. Throws std::invalid_argument if the module is missing.
std::unique_ptr<ShiftedSolver> makeModuleSolver(const SolverRequest& request);

/// The module's one entry.
extern "C" void lscmMakeModuleSolver(const SolverRequest& request, std::unique_ptr<ShiftedSolver>& solver);

}  // namespace LSCM::Details
