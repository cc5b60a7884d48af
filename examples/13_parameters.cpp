// A tank drains through a hole: h' = -k sqrt(h). The program asks how the level depends on k, fits k and the
// first level to three readings, and finds the k that empties the tank to a quarter.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const LSCM::Solver solver(Tpetra::getDefaultComm());

  LSCM::Problem tank({"h"}, {0, 2}, {{"k", 0.3}, {"full", 1}},
                     [](auto /*t*/, auto x, auto dx, auto p, auto f) { f[0] = dx[0] + p[0] * sqrt(x[0]); });
  tank.linearCondition({{"h", 0}, {"full"}}, {1, -1}, 0);
  tank.integral("wetted", [](auto /*t*/, auto x, auto /*dx*/, auto /*p*/) { return x[0]; });

  const LSCM::Solution solution = solver.solve(tank.set("k", 0.4));
  const LSCM::Sensitivities slopes = solver.sensitivities(solution, {"k"});
  const LSCM::Gradient gradient = solver.gradient(solution, "wetted");
  std::cout << "dh/dk = " << slopes.derivatives.at(0).values("h", {2})[0]
            << " at the end, and d wetted/dk = " << gradient.derivatives.at(0) << '\n';

  const LSCM::Fit best =
      LSCM::fit(solver, tank, {"k", "full"}, {{"h", 0.5, 0.86}, {"h", 1, 0.71}, {"h", 2, 0.48}});
  std::cout << best.report << "k = " << best.parameters.at(0).value << " +- " << best.standardErrors.at(0)
            << '\n';

  const LSCM::Branch branch = LSCM::followBranch(solver, tank, "k", 0.1, 0.6);
  std::cout << branch.report;

  const LSCM::Solution quarter = solver.solve(tank.free("k").fix("h", 2, 0.25));
  std::cout << "k = " << quarter.parameter("k") << " leaves a quarter\n";
  return std::abs(quarter.parameter("k") - 0.5) < 1e-8 ? 0 : 1;
}
