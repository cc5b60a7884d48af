#pragma once

// Holds a host's W against its f. All calls are collective.

#include <optional>
#include <string>
#include <vector>

#include "problem/HostEquations.hpp"

namespace LSCM::Details {

/// Marks the rows that are pinned or held, and compares the others with differences of f at the points.
/// Returns nothing if W is right, and a sentence on one wrong entry if W is merely inexact. Throws
/// std::invalid_argument if a wrong row is not even linear in the coefficients.
std::optional<std::string> checkW(HostEquations& equations, const std::vector<HostPoint>& points);

}  // namespace LSCM::Details
