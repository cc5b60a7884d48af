// 08_stokes [CELLS [INTERVALS [DEGREE]]]
// Unsteady Stokes flow (index 2) from sparse Tpetra matrices, against a manufactured solution.
// With 0 intervals the steps adapt to a tolerance.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "application/Stokes.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto argument = [&](int place, int fallback) {
    return argc > place ? std::stoi(argv[place]) : fallback;
  };
  const Application::Stokes stokes(comm, argument(1, 10));

  Teuchos::ParameterList parameters;
  if (argument(2, 5) > 0) {
    parameters.set("Intervals", argument(2, 5)).set("Degree", argument(3, 4));
  } else {
    parameters.set("Tolerance", 1e-6);
  }
  const LSCM::Solution solution =
      LSCM::Solver(comm, parameters).solve(LSCM::makeProblem(stokes.dae(), {0, 0.5}));
  if (comm->getRank() == 0) std::cout << solution.report();
  if (!solution.exists()) return 1;

  const auto [velocity, pressure] = stokes.errors(*solution.vector(0.5), 0.5);
  if (comm->getRank() == 0)
    std::cout << solution.names().size() << " unknowns; errors at the end: velocity " << velocity
              << ", pressure " << pressure << '\n';
}
