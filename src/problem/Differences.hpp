#pragma once

// The derivatives of a host's residual from differences. All calls are collective.

#include <vector>

#include "problem/HostEquations.hpp"

namespace LSCM::Details {

/// Adds the pairs whose row changes with their unknown or its derivatives.
void addPairsOfResidual(const HostEquations& equations, const HostPoint& at, RowLists& rows);

/// Central differences for each colour and order, extrapolated over shrinking steps. A derivative that is
/// lost in the rounding error of its row is then tried with longer steps; where it came out as 0, only if it
/// is `expected`.
Linearisation lineariseByDifferences(const HostEquations& equations, const HostPoint& at,
                                     const ByOrder<std::vector<bool>>& expected);

}  // namespace LSCM::Details
