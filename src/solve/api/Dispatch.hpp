#pragma once

#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {

/// Collective. Solves any problem, and finds its switches and events if it has some. `problem` is that of the
/// context: it comes as it was stated, and is left as it was solved.
Attempt dispatch(const Context& context, ProblemData& problem, const Observer& observer);

}  // namespace LSCM::Details
