// An unknown constant is an unknown with zero derivative. Here it is the eigenvalue in y'' + lambda y = 0
// with y(0) = y(1) = 0, and a nonlinear condition fixes the amplitude. The answer is pi^2.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();

  LSCM::Problem problem({"y", "v", "lambda"}, {0, 1}, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] + x[2] * x[0];
    f[2] = dx[2];
  });
  problem.fix("y", 0, 0).fix("y", 1, 0);
  problem.condition({{"y", 0.5}, {"v", 0}}, [](auto v) { return v[0] * v[1] - 1; });
  problem.guess("y", [](double t) { return t * (1 - t); })
      .guess("v", [](double t) { return 1 - 2 * t; })
      .guess("lambda", 8);

  const LSCM::Solution solution = LSCM::Solver(comm).solve(problem);
  const double lambda = solution.sample({0})[0].x[2];
  if (comm->getRank() == 0) std::cout << solution.report() << "lambda = " << lambda << '\n';
}
