// Prints t and the largest unknown of an application's Thyra model.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "../application/Evaluator.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto model = Teuchos::rcp(new Application::Evaluator(comm, {1, 0, 0, 0, 0}, Application::pendulum));

  const LSCM::Solution solution = LSCM::Solver(comm).solve(LSCM::makeProblem(model, {0, 3}));
  if (solution.status() != LSCM::Status::Solved) throw std::runtime_error(solution.report().message);
  for (int i = 0; i <= 300; ++i) {
    const double largest = solution.vector(i / 100.0)->normInf();
    if (comm->getRank() == 0) std::cout << i / 100.0 << ' ' << largest << '\n';
  }
}
