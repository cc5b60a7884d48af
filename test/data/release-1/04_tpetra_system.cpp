// Takes the discrete problem as Tpetra objects, factors it once, and solves for two right-hand sides.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>

#include "paper/Problems.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();

  Teuchos::ParameterList parameters;
  parameters.set("Degree", 8).set("Intervals", 10);
  const LSCM::System system = LSCM::Solver(comm, parameters).assemble(Paper::campbellMoore(5).problem);

  LSCM::MultiVector r(system.matrix()->getRangeMap(), 2);
  r.getVectorNonConst(0)->update(1, *system.rightHandSide(), 0);
  r.getVectorNonConst(1)->update(2, *system.rightHandSide(), 0);
  LSCM::MultiVector c(system.matrix()->getDomainMap(), 2);
  const LSCM::Report report = LSCM::LinearSolver(system, parameters).solve(r, c);

  for (int column = 0; column < 2; ++column) {
    const LSCM::State end = system.solution(*c.getVector(column)).sample({5})[0];
    if (comm->getRank() == 0) std::cout << report.status << ": x1(5) = " << end.x[0] << '\n';
  }
}
