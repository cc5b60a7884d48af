#pragma once

#include <functional>
#include <string>

#include "support/GridModels.hpp"

namespace Bench {

/// Solves a model with SUNDIALS IDA from its exact start, and hands over x at each of the rising times. The
/// linear solver is "KLU" or "UMFPACK". Returns a line on the work, or nothing if IDA fails.
std::string solveByIda(const Support::GridModel& model, const std::string& linearSolver, double tolerance,
                       const std::vector<double>& times,
                       const std::function<void(const double*, double)>& output);

}  // namespace Bench
