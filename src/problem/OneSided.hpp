#pragma once

#include <functional>
#include <string>
#include <vector>

#include "problem/ProblemData.hpp"

namespace LSCM::Details {

// A solution takes the limit from the right at a breakpoint and at the start, and that from the left at the
// end. A model may give such a time to the other side, as `t <= 1` does.

/// Whether the equations at t differ from that limit. They are tried near the values of `near`.
bool switchesAt(const ProblemData& problem, double t, const std::function<void(double, double*)>& near);

/// A sentence for each condition that reads, at such a time, something that may jump.
std::vector<std::string> conditionsAtSwitches(const ProblemData& problem,
                                              const std::function<void(double, double*)>& near);

}  // namespace LSCM::Details
