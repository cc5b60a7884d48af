#pragma once

#include <Teuchos_ParameterList.hpp>

#include "base/Team.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

struct SolverData {
  Team team;
  Options options;
  Teuchos::ParameterList parameters;
};

}  // namespace LSCM::Details
