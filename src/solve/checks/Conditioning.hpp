#pragma once

#include <optional>

#include "analysis/Selection.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// Collective: the guess on a coarse mesh.
Piecewise coarseGuess(const Context& context);

/// Collective: the typical structure of the linearisation at the guess, and its index; 3 if it has none.
std::optional<Structure> structureAtGuess(const Context& context);
int indexOf(const std::optional<Structure>& structure);

/// Collective: the problem with only the active conditions, completed by the values that x has.
ProblemData conditioned(const ProblemData& problem, const Selection& selection, const Piecewise& x,
                        const Team& team);

/// Collective: selects among the conditions of a problem with this structure, linearised along x, which the
/// analyser follows and which has about this relative error. Nothing if the model is not finite where they
/// lie.
///
/// Conditions at one time are judged there. Others are judged on a family from a coarse mesh of its own,
/// which is refined while it leaves doubt. With `quick` it is not: only what is certain at once counts as
/// dependent.
std::optional<Selection> assess(const Context& context, Analyser& analyser, const Structure& structure,
                                const Piecewise& x, double error, const std::vector<int>& preferred,
                                bool quick);

}  // namespace LSCM::Details
