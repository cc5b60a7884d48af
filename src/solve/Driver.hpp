#pragma once

#include <optional>

#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// Collective. Chooses how to solve the problem, solves and checks it, and sets the report's status.
/// Returns the solution, if there is one.
std::optional<Piecewise> drive(const Context& context);

}  // namespace LSCM::Details
