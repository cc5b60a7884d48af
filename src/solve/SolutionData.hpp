#pragma once

#include <optional>
#include <string>
#include <vector>

#include "LSCM_Solution.hpp"
#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

struct SolutionData {
  Report report;
  std::vector<std::string> names;
  std::shared_ptr<const Application> application;
  Team team;
  Options options;
  std::optional<Piecewise> function;

  /// Throws with the diagnosis if there is none.
  const Piecewise& existing() const;
};

/// Completes the report's sizes from the function, if there is one.
Solution makeSolution(const Context& context, std::optional<Piecewise> function);

}  // namespace LSCM::Details
