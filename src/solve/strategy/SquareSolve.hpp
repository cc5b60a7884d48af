#pragma once

#include <optional>

#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {

/// Whether the problem and the options allow square steps.
bool allowsSquareSteps(const ProblemData& problem, const Options& options, const Observer& observer);

/// Collective. The quick way to solve a small initial-value problem. It gives nothing unless the tolerance is
/// met and no guard has seen anything, or the observer has stopped it. Otherwise the observer is left without
/// steps.
std::optional<Attempt> solveBySquareSteps(const Context& context, const Observer& observer);

}  // namespace LSCM::Details
