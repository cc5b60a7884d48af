#pragma once

#include <memory>

#include "problem/ProblemData.hpp"
#include "solve/api/SolutionData.hpp"

namespace LSCM::Details {

/// What a solution keeps of a problem with parameters.
struct Provenance {
  /// With the values that its free parameters have got.
  ProblemData stated;
  /// The solution in all lifted unknowns, and in the true time.
  std::shared_ptr<const SolutionData> lifted;
};

/// Collective: the solution of a stated problem, from that of its posed form.
Solution lowered(const Solution& lifted, const ProblemData& stated);

/// Leaves only so many of the first unknowns.
void keepUnknowns(SolutionData& data, int count);

/// With the names resolved, and a tolerance for each unknown of the posed form.
Options optionsFor(const ProblemData& posed, int statedUnknowns, Options options);

}  // namespace LSCM::Details
