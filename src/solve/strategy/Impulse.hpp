#pragma once

#include <vector>

#include "base/Matrix.hpp"
#include "solve/setup/Context.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {

// Values x0 that contradict a constraint jump to the consistent x with G x = G x0, where the rows of G are
// what an impulse leaves unchanged. For a mechanism with mass matrix M and tangent directions T, these are
// T^T M q and T^T M v; for capacitors in parallel, the total charge.

/// G at the problem's start, for its equations linearised at these values. The context is of one rank.
Matrix impulseInvariants(const Context& context, const std::vector<double>& at);

/// The conditions G x = G values at the problem's start.
std::vector<Condition> conserving(const ProblemData& problem, const Matrix& g,
                                  const std::vector<double>& values);

/// The function that has these values at all times.
TimeFunction constantGuess(std::vector<double> values);

}  // namespace LSCM::Details
