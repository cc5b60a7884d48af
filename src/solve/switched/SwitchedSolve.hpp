#pragma once

#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {

/// Collective. Solves an initial-value problem with switches or events to the tolerance.
Attempt solveSwitched(const Context& context, const Observer& observer);

}  // namespace LSCM::Details
