#pragma once

#include <optional>

#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// Collective. Solves on the whole interval at once, refining mesh and degree until the tolerance is met or
/// proves out of reach, and sets the report's status. It begins on the mesh of `start`, or else from the
/// guess. Throws a Failure if it finds no solution.
Piecewise adapt(const Context& context, int index, const std::optional<Piecewise>& start);

}  // namespace LSCM::Details
