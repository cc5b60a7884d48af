// Solves an application's Thyra model of index 3 as it is, with parameters from the application's XML.

#include <LSCM.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "application/Evaluator.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto model = Teuchos::rcp(new Application::Evaluator(comm, {1, 0, 0, 0, 0}, Application::pendulum));
  const auto input = Teuchos::getParametersFromXmlString(R"(
    <ParameterList name="Application">
      <ParameterList name="LSCM">
        <Parameter name="Tolerance" type="double" value="1e-7"/>
      </ParameterList>
    </ParameterList>)");

  const LSCM::Solver solver(comm, input->sublist("LSCM"));
  const LSCM::Solution solution = solver.solve(LSCM::makeProblem(model, {0, 1}));
  if (solution.status() != LSCM::Status::Solved) throw std::runtime_error(solution.report().message);
  const Teuchos::RCP<LSCM::Vector> x = solution.vector(1);  // on the model's own map

  const double largest = x->normInf();
  if (comm->getRank() == 0) std::cout << solution.report() << "The tension at t = 1 is " << largest << ".\n";
  Teuchos::TimeMonitor::summarize(comm.ptr());
}
