#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solve/setup/Context.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {

// How far a solution is from its conditions. All calls are collective.

struct Miss {
  double relative;   ///< to the condition's terms
  std::string text;  ///< such as: misses the condition "x(0) = 1" by 0.1
};

/// The first condition that x misses by at least this fraction of its terms. With `residual`, the weighted
/// one of x, a miss that the discretisation's error explains does not count.
std::optional<Miss> firstMiss(const Context& context, const Piecewise& x, double fraction,
                              std::optional<double> residual = std::nullopt);

/// A miss that no one would call an error of the discretisation.
constexpr double plainMiss = 1e-3;

/// The first of these conditions that x, with these relative errors, misses by more than the tolerance and
/// its errors explain.
std::optional<Contradiction> firstContradiction(const Context& context,
                                                const std::vector<Selection::Surplus>& all,
                                                const Piecewise& x, const std::vector<double>& errors);

}  // namespace LSCM::Details
