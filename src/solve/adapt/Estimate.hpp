#pragma once

#include <vector>

#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// How much higher the degree is of the solution that serves as the yardstick.
constexpr int enrichment = 2;

/// Collective. Per unknown, the relative error of x, from its difference to the solution of higher degree on
/// the same mesh. Both have rounding errors of their own, so the difference includes the floor. Infinite if
/// that solve fails.
std::vector<double> estimateErrors(const Context& context, const Piecewise& x, Refinement refinement);

double largest(const std::vector<double>& errors);

/// Sets the report's estimates, and its status and message by the tolerance. `obstacle` says what kept the
/// tolerance out of reach, if it was missed.
void judgeTolerance(const Context& context, const std::vector<double>& errors, const std::string& obstacle);

}  // namespace LSCM::Details
