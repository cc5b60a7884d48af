// A ball bounces with a reset, and a block with dry friction sticks until the force on it is large enough.

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

namespace {

LSCM::Problem ball() {
  LSCM::Problem problem({"z", "v"}, {0, 10}, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] + 9.81;
  });
  problem.fix("z", 0, 1).fix("v", 0, 0);

  const LSCM::Discrete bounces(0);
  LSCM::Event impact{"impact", [](double /*t*/, auto x, auto /*dx*/) { return x[0]; },
                     LSCM::Direction::Falling};
  impact.reset = [bounces](double /*t*/, auto x, auto /*dx*/, auto next) {
    next[1] = -0.8 * x[1];
    bounces.set(bounces() + 1);
  };
  impact.handler = [bounces](double /*t*/, auto /*x*/) { return bounces() < 5; };
  return problem.discrete("bounces", bounces).addEvent(impact);
}

LSCM::Problem block() {
  const LSCM::Discrete side;
  LSCM::Problem problem({"v"}, {0, 3},
                        [side](auto t, auto /*x*/, auto dx, auto f) { f[0] = dx[0] - t + side(); });
  const auto speed = [](auto /*t*/, auto x, auto /*dx*/) { return x[0]; };
  problem.addSwitch(side, speed, "friction");
  return problem.fix("v", 0, 0.1);
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const auto comm = Tpetra::getDefaultComm();
  const LSCM::Solver solver(comm);

  for (const LSCM::Problem& problem : {ball(), block()}) {
    const LSCM::Solution solution = solver.solve(problem);
    if (comm->getRank() == 0) std::cout << solution.report() << '\n';
    if (solution.status() != LSCM::Status::Solved) return 1;
  }
}
