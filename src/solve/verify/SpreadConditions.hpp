#pragma once

#include <optional>

#include "analysis/Selection.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Collective: selects among conditions at any times, for a problem with this structure, linearised along x.
/// The analyser follows x, which has about this relative error. Nothing if the model is not finite where the
/// conditions lie.
///
/// Conditions at one time are judged there. Others are judged on a family from a coarse mesh of its own,
/// which is refined while it leaves doubt. Without an error x is a mere guess, and only what is certain at
/// once counts as dependent.
std::optional<Selection> selectSpread(const Context& context, Analyser& analyser, const Structure& structure,
                                      const Piecewise& x, std::optional<double> error,
                                      const std::vector<int>& preferred, Findings& findings);

}  // namespace LSCM::Details
