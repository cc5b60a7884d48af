// The pendulum as it is written in the textbook: index 3, and no consistent initial values are needed.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);

  const auto pendulum = [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[2];
    f[1] = dx[1] - x[3];
    f[2] = dx[2] + x[4] * x[0];
    f[3] = dx[3] + x[4] * x[1] + 9.81;
    f[4] = x[0] * x[0] + x[1] * x[1] - 1;
  };
  LSCM::Problem problem({"x", "y", "u", "v", "tension"}, {0, 10}, pendulum);
  problem.fix("y", 0, 0).fix("v", 0, 0).guess("x", 1);

  Teuchos::ParameterList parameters;
  parameters.set("Tolerance", 1e-10);
  const LSCM::Solution solution = LSCM::Solver(Tpetra::getDefaultComm(), parameters).solve(problem);
  std::cout << solution.report() << solution("tension", 10) << '\n';
}
