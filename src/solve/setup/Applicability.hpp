#pragma once

#include <string>
#include <vector>

#include "problem/ProblemData.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

/// How the solution that the user gets is computed.
enum class Delivery { Steps, ShiftedSteps, WholeMesh };

/// A sentence for each option that was given but cannot act on this problem.
std::vector<std::string> idleOptions(const Options& options, const ProblemData& problem, Delivery delivery);
/// The findings, after those warnings.
Findings withIdleOptions(const Options& options, const ProblemData& problem, Delivery delivery,
                         const Findings& found);

}  // namespace LSCM::Details
