#pragma once

#include "problem/ProblemData.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

/// How the solution that the user gets is computed.
enum class Delivery { Steps, ShiftedSteps, WholeMesh };

/// The findings, after a warning for each option that was given but cannot act on this problem.
Findings withIdleOptions(const Options& options, const ProblemData& problem, Delivery delivery,
                         const Findings& found);

}  // namespace LSCM::Details
