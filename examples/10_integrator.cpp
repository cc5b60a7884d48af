// A host code balances a pendulum of index 3 upside down, with a controller that acts a hundred times a
// second.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();

  double force = 0;
  const auto pendulum = [&force](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[2];
    f[1] = dx[1] - x[3];
    f[2] = dx[2] + x[4] * x[0] - force;
    f[3] = dx[3] + x[4] * x[1] + 9.81;
    f[4] = x[0] * x[0] + x[1] * x[1] - 1;
  };
  LSCM::Problem problem({"x", "y", "u", "v", "tension"}, LSCM::Interval::from(0), pendulum);
  problem.fix("x", 0, 0.3).fix("u", 0, 0).guess("y", 1);
  const auto parameters = Teuchos::ParameterList().set("Tolerance", 1e-6);

  LSCM::Integrator integrator(comm, problem, parameters);
  for (int i = 1; i <= 300; ++i) {
    force = -30 * integrator.value("x") - 8 * integrator.value("u");
    integrator.inputChanged();
    if (integrator.stopAt(0.01 * i) != LSCM::Status::Solved)
      throw std::runtime_error(integrator.report().message);
  }

  integrator.writeCheckpoint("pendulum.checkpoint");
  LSCM::Integrator resumed(comm, problem, parameters);
  resumed.readCheckpoint("pendulum.checkpoint");

  // Let go, and push.
  force = 0;
  resumed.inputChanged();
  resumed.setValue("u", 0.1);
  for (int i = 0; i <= 10; ++i) {
    resumed.advanceTo(3 + 0.1 * i);
    const LSCM::State& state = resumed.state();
    if (comm->getRank() == 0)
      std::cout << "t = " << state.t << ": x = " << state.x[0] << ", tension = " << state.x[4] << '\n';
  }
  if (comm->getRank() == 0) std::cout << resumed.report();
}
