#pragma once

#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// Collective: the problem with its differentiated unknowns found.
ProblemData completed(const ProblemData& problem, const Team& team);

/// Collective: sets x, which is zero, to the problem's guess.
void setGuess(const Context& context, Piecewise& x);

}  // namespace LSCM::Details
