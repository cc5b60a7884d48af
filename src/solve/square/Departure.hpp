#pragma once

#include <optional>
#include <vector>

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Consistent initial values, and what was learnt on the way to them.
struct Departure {
  std::vector<double> x;
  std::vector<double> dx;
  /// What the reference adds to x.
  std::vector<double> errors;
  Findings findings;  ///< with the index and the degrees of freedom
  std::vector<int> active;
};

/// Those of a plain problem, at little cost: the index is at most 1, there is one condition on values for
/// each degree of freedom, no rank is in doubt, and Newton's method contracts right from the guess.
std::optional<Departure> plainDeparture(const Context& context, std::vector<double> guess);

}  // namespace LSCM::Details
