#pragma once

#include "base/Team.hpp"
#include "problem/ProblemData.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

/// Up to this size, dense blocks solve every problem.
constexpr int mostDenseUnknowns = 64;

/// Whether an application's model is too large for dense blocks.
bool isLarge(const ProblemData& problem, const Options& options);

/// Throws std::invalid_argument for an interval without an end.
void requireEnd(const ProblemData& problem);

/// Collective: the problem as small or large, with the initial values of an application's model as
/// conditions.
ProblemData classified(const ProblemData& problem, const Options& options);

/// Collective: that, with what trial evaluations show of its model.
ProblemData completed(const ProblemData& problem, const Options& options, const Team& team);

/// Whether all conditions read only at this time.
bool allConditionsAt(const ProblemData& problem, double t);
/// Whether a condition reads nothing but the value of one unknown at the start.
bool readsOneStartValue(const Condition& condition, const ProblemData& problem);

/// The condition that an unknown starts from this value, unless other conditions or a constraint fix it.
Condition nominalValue(const ProblemData& problem, int unknown, Extended value);

/// The ranks that share the work on a problem. An application's model is collective itself, so each of its
/// ranks runs the whole solve.
Team workersFor(const ProblemData& problem, const Team& given);
/// All ranks that take part.
Team peersFor(const ProblemData& problem, const Team& given);

}  // namespace LSCM::Details
