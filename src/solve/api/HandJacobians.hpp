#pragma once

#include <optional>

#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"
#include "base/Team.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

/// Collective: the problem, with a warning and with differences in place of hand-written Jacobians that are
/// wrong at a trial point. Too large a Jacobian makes every correction small, which no later test tells from
/// convergence. `atStart` keeps the trials from later times.
Problem withSoundJacobians(const Problem& problem, const Options& options, const Team& team, bool atStart);

/// Collective: the same if they are far too large somewhere along its solution, and else nothing.
std::optional<Problem> withJacobiansMended(const Problem& solved, const Solution& solution,
                                           const Options& options, const Team& team);

}  // namespace LSCM::Details
