#pragma once

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Collective. Solves on a mesh that does not adapt, from `start` or else from the guess.
Attempt solveFixed(const Context& context, const std::shared_ptr<const Mesh>& mesh, int degree, int index,
                   const Piecewise* start);

}  // namespace LSCM::Details
