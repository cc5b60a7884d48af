#pragma once

#include <optional>
#include <vector>

#include "analysis/Selection.hpp"
#include "base/Failure.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

// The findings of the checks, in the user's terms.

void reportStructure(Report& report, const Structure& structure, double t);
void warnOfCloseRank(Report& report, double t);

Failure notRegular(bool linear);
Failure irregularAt(double t);
Failure rankChangeAt(double t);
/// If the model is not finite at the guess x, that is the cause, and `verdict` says so instead.
void explainGuess(const ProblemData& problem, const Piecewise& x, Failure& verdict);

/// For a problem whose conditions are not checked: warns if x misses one plainly.
void warnOfMisses(const Context& context, const Piecewise& x);

/// Collective. The weight of a condition on a derivative falls with the width of its interval, so refining
/// can hide a miss. The problem's conditions are independent, and x has this weighted residual.
std::optional<Failure> unmetCondition(const Context& context, const Piecewise& x, double residual);

/// The readings, such as "x(0) and v(1)".
std::string describe(const ProblemData& problem, const std::vector<Reading>& readings);
Failure underdetermined(const Context& context, const Selection& selection);

/// Collective. The first surplus condition that x, with these relative errors, misses by more than the
/// tolerance and its error explain. Without errors, x is taken as exact.
std::optional<Failure> contradiction(const Context& context, const Selection& selection, const Piecewise& x,
                                     const std::vector<double>& errors = {});

}  // namespace LSCM::Details
