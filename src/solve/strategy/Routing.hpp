#pragma once

#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {

/// Collective. Solves through shifted systems or with dense blocks, whichever suits. `problem` is that of the
/// context: it comes as it was stated, and is left as it was solved.
Attempt solveByAnyRoute(const Context& context, ProblemData& problem, const Observer& observer);

}  // namespace LSCM::Details
