// The pendulum to t = 5 at a tolerance of 1e-6: one solve, beside an Integrator that a host drives.

#include <benchmark/benchmark.h>

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>

#include "Mechanisms.hpp"

namespace {

constexpr double end = 5;
constexpr int times = 1000;

/// With a sideways force.
LSCM::Problem pendulum(const double& force, LSCM::Interval interval) {
  LSCM::Problem problem({"x", "y", "u", "v", "tension"}, interval, [&force](auto t, auto x, auto dx, auto f) {
    Bench::Pendulum()(t, x, dx, f);
    f[2] -= force;
  });
  return problem.fix("y", 0, 0).fix("v", 0, 0).guess("x", 1);
}

const Teuchos::ParameterList parameters = Teuchos::ParameterList().set("Tolerance", 1e-6);

void solve(benchmark::State& state) {
  const double force = 0;
  const LSCM::Problem problem = pendulum(force, {0, end});
  const LSCM::Solver solver(Tpetra::getDefaultComm(), parameters);
  while (state.KeepRunning())
    if (solver.solve(problem).status() != LSCM::Status::Solved) state.SkipWithError("not solved");
}
BENCHMARK(solve)->Name("driven/solve");

void drive(benchmark::State& state, bool stops, LSCM::Interval interval) {
  double force = 0;
  const LSCM::Problem problem = pendulum(force, interval);
  while (state.KeepRunning()) {
    LSCM::Integrator integrator(Tpetra::getDefaultComm(), problem, parameters);
    for (int i = 1; i <= times; ++i) {
      const double t = end * i / times;
      if (stops) {
        force = std::sin(3 * t) + 0.5 * (i % 2);
        integrator.inputChanged();
      }
      if ((stops ? integrator.stopAt(t) : integrator.advanceTo(t)) != LSCM::Status::Solved) {
        state.SkipWithError("not solved");
        return;
      }
      benchmark::DoNotOptimize(integrator.state().x[4]);
    }
  }
}
BENCHMARK_CAPTURE(drive, a, false, LSCM::Interval{0, end})->Name("driven/outputs");
BENCHMARK_CAPTURE(drive, b, false, LSCM::Interval::from(0))->Name("driven/outputs-open");
BENCHMARK_CAPTURE(drive, c, true, LSCM::Interval{0, end})->Name("driven/stops");
BENCHMARK_CAPTURE(drive, d, true, LSCM::Interval::from(0))->Name("driven/stops-open");

}  // namespace
