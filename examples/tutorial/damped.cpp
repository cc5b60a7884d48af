// Prints t and x of a pendulum with friction.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);

  const auto equations = [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[2];
    f[1] = dx[1] - x[3];
    f[2] = dx[2] + x[4] * x[0] + 0.5 * x[2];
    f[3] = dx[3] + x[4] * x[1] + 0.5 * x[3] + 9.81;
    f[4] = x[0] * x[0] + x[1] * x[1] - 1;
  };
  LSCM::Problem problem({"x", "y", "u", "v", "tension"}, {0, 10}, equations);
  problem.fix("y", 0, 0).fix("v", 0, 0).guess("x", 1);

  const LSCM::Solution solution = LSCM::Solver(Tpetra::getDefaultComm()).solve(problem);
  if (solution.status() != LSCM::Status::Solved) throw std::runtime_error(solution.report().message);
  for (int i = 0; i <= 400; ++i) std::cout << i / 40.0 << ' ' << solution("x", i / 40.0) << '\n';
}
