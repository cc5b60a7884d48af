#pragma once

#include "LSCM_Report.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// The report of an attempt, which is what the work has led to. Its sizes are those of the attempt's x if
/// that is whole, and else those on the meter.
Report makeReport(const ProblemData& problem, const Options& options, const Attempt& attempt,
                  const Work& work);

}  // namespace LSCM::Details
