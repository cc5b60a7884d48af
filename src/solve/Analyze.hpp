#pragma once

#include "LSCM_Analysis.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// Collective. Fills the context's report, and all of the result but its own report.
Analysis analyze(const Context& context);

}  // namespace LSCM::Details
