#pragma once

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Collective. Solves a boundary-value problem with switches to the tolerance. It reads their order from the
/// guess, solves with their times as unknowns, and reads the order anew from the result until it stays.
/// `problem` is that of the context: it comes as it was stated, and may be left as it was solved.
Attempt solvePhased(const Context& context, ProblemData& problem);

}  // namespace LSCM::Details
