#pragma once

#include <string>
#include <vector>

#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// A sentence for each derivative that differences of the residual contradict.
std::vector<std::string> wrongDerivatives(const ProblemData& problem, double t, const std::vector<double>& x,
                                          const std::vector<double>& dx);

}  // namespace LSCM::Details
