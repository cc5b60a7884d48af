#pragma once

#include <vector>

#include "base/Halo.hpp"
#include "problem/Pattern.hpp"

namespace LSCM::Details {

/// Collective: colours a pattern whose rows are spread over the ranks, and whose columns are those of the
/// halo. Every rank gets all colours, each with its own columns and pairs.
std::vector<Colour> coloursOf(const Pattern& pattern, const Halo& halo);

}  // namespace LSCM::Details
