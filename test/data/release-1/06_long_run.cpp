// Analyses the pendulum, then takes a long run step by step, in memory that does not grow.
// The argument is the end time, 20 by default.

#include <sys/resource.h>

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  const LSCM::Solver solver(Tpetra::getDefaultComm());

  LSCM::Problem problem({"x", "y", "u", "v", "tension"}, {0, argc > 1 ? std::stod(argv[1]) : 20},
                        [](auto /*t*/, auto x, auto dx, auto f) {
                          f[0] = dx[0] - x[2];
                          f[1] = dx[1] - x[3];
                          f[2] = dx[2] + x[4] * x[0];
                          f[3] = dx[3] + x[4] * x[1] + 9.81;
                          f[4] = x[0] * x[0] + x[1] * x[1] - 1;
                        });
  const LSCM::Analysis analysis = solver.analyze(problem.guess("x", 1));
  for (const std::string& name : analysis.prescribable) problem.fix(name, 0, 0);

  double drift = 0;
  LSCM::Monitor monitor;
  monitor.step = [&drift](const LSCM::Solution& step) {
    const LSCM::State state = step.at(step.mesh().back());
    drift = std::max(drift, std::abs(std::hypot(state.x[0], state.x[1]) - 1));
    return true;
  };
  monitor.restart = [&drift] { drift = 0; };
  const LSCM::Report report = solver.solve(problem, monitor).report();

  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::cout << report << "The length is off by at most " << drift << ". Peak memory: " << usage.ru_maxrss
            << " KiB.\n";
}
