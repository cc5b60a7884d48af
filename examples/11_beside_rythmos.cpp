// Runs one Thyra model, on an Spmd space and with a dense W, through LSCM and through Rythmos' BDF stepper.
// The space has no communicator, so each rank solves it alone.

#include <LSCM.hpp>
#include <Rythmos_DefaultIntegrator.hpp>
#include <Rythmos_ImplicitBDFStepper.hpp>
#include <Rythmos_TimeStepNonlinearSolver.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "application/Oscillator.hpp"

namespace {

constexpr double end = 10;
constexpr double tolerance = 1e-8;

Teuchos::RCP<const Thyra::VectorBase<double>> withRythmos(
    const Teuchos::RCP<Thyra::ModelEvaluator<double>>& model) {
  const auto settings = Teuchos::parameterList();
  Teuchos::ParameterList& control = settings->sublist("Step Control Settings");
  control.set("relErrTol", tolerance).set("absErrTol", tolerance).set("stopTime", end);
  for (Teuchos::ParameterList* const list : {settings.get(), &control})
    list->sublist("VerboseObject").set("Verbosity Level", "none");
  const auto stepper = Teuchos::rcp(
      new Rythmos::ImplicitBDFStepper<double>(model, Rythmos::timeStepNonlinearSolver<double>(), settings));
  stepper->setInitialCondition(model->getNominalValues());
  const auto integrator = Rythmos::defaultIntegrator<double>();
  integrator->setStepper(stepper, end);
  return Rythmos::get_fwd_x(*integrator, end);
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const auto model = Teuchos::rcp(new Application::Oscillator());

  const LSCM::Solver solver(comm, Teuchos::ParameterList().set("Tolerance", tolerance));
  const LSCM::Solution solution = solver.solve(LSCM::makeProblem(model, {0, end}));
  if (solution.status() != LSCM::Status::Solved) throw std::runtime_error(solution.report().message);
  const auto x = LSCM::toThyra(*solution.vector(end), model->get_x_space());

  const double ours = Application::Oscillator::error(*x, end);
  const double theirs = Application::Oscillator::error(*withRythmos(model), end);
  if (comm->getRank() == 0) {
    std::cout << "Errors at t = " << end << " for the tolerance " << tolerance << ":\n  LSCM    " << ours
              << "\n  Rythmos " << theirs << '\n';
  }
}
