#pragma once

#include <memory>

#include "linear/shifted/LuPackage.hpp"
#include "linear/shifted/SerialSolver.hpp"

namespace LSCM::Details {

/// The name of the solver without a package, until it has chosen one.
constexpr const char* eitherLuName = "KLU or UMFPACK";

/// Equilibrates, has the package factor, and substitutes in a copy of the factors. Without a package it
/// takes KLU if the factors will be very sparse, and else UMFPACK.
std::unique_ptr<SerialSolver> makeLuSolver(std::unique_ptr<LuPackage> package, const MemoryBudget& budget);

}  // namespace LSCM::Details
