#include "linear/shifted/ShiftedSolver.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Text.hpp"
#include "linear/shifted/Automatic.hpp"
#include "linear/shifted/LuSolver.hpp"
#include "linear/shifted/Module.hpp"
#include "linear/shifted/Mumps.hpp"
#include "linear/shifted/RootSolver.hpp"

// Its header would bring in every solver of Amesos2.
namespace Amesos2 {
bool query(const char* solverName);
}

namespace LSCM::Details {
namespace {

void requireServed(const std::string& name) {
  if (isServed(name)) return;
  const bool optional = name == "MUMPS" || name == "Ifpack2" || name == "MueLu";
  const std::string cause = optional
                                ? concat("LSCM was built without ", name,
                                         ". Install it and build with LSCM_ENABLE_", name, "=ON, or choose")
                                : concat("There is no \"Shifted Solver\" \"", name, "\". Choose");
  throw std::invalid_argument(concat(cause, " one of ", join(shiftedSolverNames()), "."));
}

void refuseParameters(const SolverRequest& request) {
  const std::string& name = request.name;
  const bool takesNone = name == "Automatic" || name == "KLU" || name == "UMFPACK" || name == "Host";
  if (!takesNone || request.parameters.numParams() == 0) return;
  throw std::invalid_argument(concat("The \"Shifted Solver\" \"", name, "\" takes no parameters, but got \"",
                                     request.parameters.begin()->first,
                                     "\". Name the solver that they are for."));
}

}  // namespace

std::vector<std::string> shiftedSolverNames() {
  std::vector<std::string> names{"Automatic", "KLU", "UMFPACK"};
#ifdef LSCM_HAVE_MUMPS
  names.emplace_back("MUMPS");
#endif
#ifdef LSCM_HAVE_Ifpack2
  names.emplace_back("Ifpack2");
#endif
#ifdef LSCM_HAVE_MueLu
  names.emplace_back("MueLu");
#endif
  names.emplace_back("Host");
  for (const char* solver :
       {"KLU2", "Basker", "ShyLUBasker", "SuperLU", "SuperLU_MT", "SuperLU_DIST", "PARDISO_MKL", "MUMPS",
        "STRUMPACK", "Umfpack", "Cholmod", "Tacho", "LAPACK", "cuSOLVER"}) {
    if (Amesos2::query(solver)) names.push_back(amesos2Prefix + solver);
  }
  return names;
}

bool isServed(const std::string& name) {
  const std::vector<std::string> names = shiftedSolverNames();
  return std::find(names.begin(), names.end(), name) != names.end();
}

std::unique_ptr<ShiftedSolver> makeShiftedSolver(const std::string& name,
                                                 const Teuchos::ParameterList* parameters, const Team& team,
                                                 const MemoryBudget& budget) {
  requireServed(name);
  const SolverRequest request{name, parameters != nullptr ? *parameters : Teuchos::ParameterList(), team,
                              budget};
  refuseParameters(request);
  if (name == "Automatic") return makeAutomaticSolver(team, budget);
  if (name == "KLU") return makeRootSolver(makeLuSolver(makeKlu(), budget), team, budget);
  if (name == "UMFPACK") return makeRootSolver(makeLuSolver(makeUmfpack(), budget), team, budget);
#ifdef LSCM_HAVE_MUMPS
  if (name == "MUMPS") return makeMumps(request);
#endif
  return makeModuleSolver(request);
}

}  // namespace LSCM::Details
