#include "linear/shifted/Module.hpp"
#include "linear/shifted/RootSolver.hpp"
#include "linear/shifted/module/Amesos2Solver.hpp"
#include "linear/shifted/module/IterativeSolver.hpp"

namespace LSCM::Details {
namespace {

std::unique_ptr<ShiftedSolver> make(const SolverRequest& request) {
#ifdef LSCM_HAVE_Ifpack2
  if (request.name == "Ifpack2")
    return makeIterativeSolver(request, ifpack2Preconditioning(request.parameters));
#endif
#ifdef LSCM_HAVE_MueLu
  if (request.name == "MueLu") return makeIterativeSolver(request, mueLuPreconditioning(request.parameters));
#endif
  if (request.name == "Host") return makeIterativeSolver(request, {});
  return makeRootSolver(makeAmesos2Solver(request), request.team, request.budget);
}

}  // namespace

void lscmMakeModuleSolver(const SolverRequest& request, std::unique_ptr<ShiftedSolver>& solver) {
  solver = make(request);
}

}  // namespace LSCM::Details
