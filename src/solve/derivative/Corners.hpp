#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solve/derivative/Sweep.hpp"

namespace LSCM::Details {

// The solution may depend on the parameters with a corner that no turn accounts for. These return warnings of
// that.

/// Collective: x' jumps, though the problem has no switch and no breakpoint there.
std::optional<std::string> hiddenJump(const Subject& subject, const Piecewise& x);

/// The solution starts on a switch or stays on one, and the least change in a direction takes it to either
/// side. `sizes` has |p| for each direction but the first.
std::optional<std::string> switchOnEdge(const Subject& subject, const std::vector<Segment>& segments,
                                        const Tangents& tangents, const std::vector<double>& sizes);

}  // namespace LSCM::Details
