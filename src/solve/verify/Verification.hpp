#pragma once

#include <functional>

#include "solve/verify/Inspection.hpp"

namespace LSCM::Details {

/// The solves whose conditions are selected and checked: of a first step, or of a whole mesh.
struct Solves {
  /// Solves the problem with the conditions that were selected, from an earlier round's x or else the guess.
  std::function<Attempt(const ProblemData& problem, const Inspection& selected, const Piecewise* earlier)>
      solve;
  /// Solves it again from x, with errors below this fraction of the tolerance if it can.
  std::function<Attempt(const ProblemData& problem, const Piecewise& x, double fraction)> sharpen;
};

struct Verified {
  /// Where the conditions leave the solution open, values of the guess have completed them.
  Attempt attempt;
  /// The last one made. It always has a selection.
  Inspection inspection;
};

/// Collective. Solves with independent conditions only, selects again along the result until the selection
/// stays, and holds the result against all conditions. An attempt without errors is taken as exact.
Verified solveVerified(const Context& context, Inspector& inspector, const Piecewise& guess,
                       const Solves& solves);

/// All of a problem's conditions, as they count without the checks.
Selection allConditions(const ProblemData& problem);

}  // namespace LSCM::Details
