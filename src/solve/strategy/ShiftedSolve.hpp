#pragma once

#include <optional>

#include "solve/strategy/Analyze.hpp"
#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {

/// Collective. Solves an initial-value problem, as it was stated, through shifted systems. It returns nothing
/// if that failed and the dense solvers may do better, or tell better why.
std::optional<Attempt> solveShifted(const Context& context, const Observer& observer);

/// Collective. The index, the degrees of freedom and consistent values, from a first step. Of the choices of
/// prescribable values, it knows only that of all differentiated unknowns.
StartAnalysis analyzeShifted(const Context& context);

}  // namespace LSCM::Details
