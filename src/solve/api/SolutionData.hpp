#pragma once

#include "LSCM_Solution.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {

struct SolutionData : Trajectory {
  Report report;
  std::shared_ptr<const Application> application;
  Options options;

  /// Throws with the diagnosis if there is none.
  const Piecewise& existing() const;
};

/// With the report of the attempt and of the context's meter.
Solution makeSolution(const Context& context, Attempt attempt);

/// The values of all unknowns as a vector of an application's model. Throws for another problem.
Teuchos::RCP<Vector> onMap(const std::shared_ptr<const Application>& application,
                           const std::vector<double>& values);

}  // namespace LSCM::Details
