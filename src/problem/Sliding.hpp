#pragma once

#include <memory>
#include <vector>

#include "problem/Mode.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// Filippov's equations on surfaces g = c. Each slide adds an unknown, its share s between 0 and 1, and the
/// equation g = c, while F becomes (1 - s) F(off) + s F(on). That may raise the index.
///
/// The problem's model reads the switches, and the other ones have to be held.
ProblemData sliding(ProblemData problem, const std::shared_ptr<const Switching>& switching,
                    const std::vector<Slide>& slides);

/// Where the iteration on a share starts.
constexpr double evenShare = 0.5;

}  // namespace LSCM::Details
