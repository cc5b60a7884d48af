#pragma once

#include <Teuchos_ParameterList.hpp>
#include <string>

#include "linear/shifted/ShiftedSolver.hpp"

namespace LSCM::Details {

/// The arguments of makeShiftedSolver.
struct SolverRequest {
  std::string name;
  Teuchos::ParameterList parameters;
  Team team;
  MemoryBudget budget;
};

/// The names of Amesos2's solvers start with this.
inline const std::string amesos2Prefix = "Amesos2 ";

}  // namespace LSCM::Details
