#pragma once

#include <optional>
#include <vector>

#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// A solution, with the conditions that it was computed from.
struct Found {
  Piecewise x;
  std::vector<int> active;
};

/// Whether all conditions lie at the start.
bool isInitialValueProblem(const ProblemData& problem);

/// Collective. Marches, and again more tightly while the global error misses the tolerance, and sets the
/// report's status. Every rank takes the same steps and holds the whole solution. Throws a Failure if there
/// is none. With `observed`, the steps go to the monitor's `step` if there is one.
Found march(const Context& context, int index, bool observed);

}  // namespace LSCM::Details
