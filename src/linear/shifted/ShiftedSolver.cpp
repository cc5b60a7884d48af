#include "linear/shifted/ShiftedSolver.hpp"

#include <stdexcept>

#include "base/Text.hpp"
#include "linear/shifted/LuSolver.hpp"
#include "linear/shifted/RootSolver.hpp"

namespace LSCM::Details {

std::vector<std::string> shiftedSolverNames() { return {"Automatic", "KLU", "UMFPACK"}; }

std::unique_ptr<ShiftedSolver> makeShiftedSolver(const std::string& name,
                                                 const Teuchos::ParameterList* /*parameters*/,
                                                 const Team& team, const MemoryBudget& budget) {
  if (name == "Automatic") return makeRootSolver(makeLuSolver(nullptr, budget), team, budget);
  if (name == "KLU") return makeRootSolver(makeLuSolver(makeKlu(), budget), team, budget);
  if (name == "UMFPACK") return makeRootSolver(makeLuSolver(makeUmfpack(), budget), team, budget);
  throw std::invalid_argument(concat("There is no \"Shifted Solver\" \"", name, "\". Choose one of ",
                                     join(shiftedSolverNames()), "."));
}

}  // namespace LSCM::Details
