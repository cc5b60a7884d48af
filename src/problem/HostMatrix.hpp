#pragma once

// The derivatives of a host's residual from its W. All calls are collective.

#include <vector>

#include "problem/HostEquations.hpp"

namespace LSCM::Details {

/// Whether W shows its zeros too. An operator may take its shape only when it is filled, so it is formed
/// first.
bool storesPattern(const HostEquations& equations, const HostPoint& at);

/// Adds the pairs that W has at a point.
void addPairsOfW(const HostEquations& equations, const HostPoint& at, RowLists& rows);

/// W at the pairs of the pattern. An operator is applied once for each colour.
std::vector<double> valuesOfW(const HostEquations& equations, const HostPoint& at,
                              const Coefficients& coefficients);

/// From one W for each order.
Linearisation lineariseByW(const HostEquations& equations, const HostPoint& at);

}  // namespace LSCM::Details
