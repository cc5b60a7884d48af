#pragma once

#include <optional>

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Collective. Solves on the whole interval at once, refining mesh and degree until the tolerance is met or
/// proves out of reach. It begins on the mesh of `start`, or else from the guess. With `lowStart` it begins
/// from the guess in any case, on so many intervals and at a low degree.
Attempt adapt(const Context& context, int index, const Piecewise* start,
              std::optional<int> lowStart = std::nullopt);

}  // namespace LSCM::Details
