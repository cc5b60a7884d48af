#pragma once

#include <functional>
#include <optional>

#include "analysis/Reduction.hpp"
#include "solve/march/InitialValue.hpp"

namespace LSCM::Details {

/// Solves the context's problem, from a start if there is one, and sets the report's status; or throws a
/// Failure.
using WholeSolve = std::function<Piecewise(const Context&, const std::optional<Piecewise>& start)>;

/// How many times a survey samples along so many intervals.
int surveySamples(const ProblemData& problem, int intervals);

/// Collective. Solves with independent conditions only, and holds the result against the rest and against the
/// structure along it. `structure` is that at the guess. Throws a Failure with the verdict if there is no
/// single solution. Where the report has no error estimate, the solution is taken to be exact.
Found solveChecked(const Context& context, const WholeSolve& solve, std::optional<Structure> structure,
                   std::optional<Piecewise> start);

}  // namespace LSCM::Details
