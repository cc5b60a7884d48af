// What derivatives by parameters cost beside a plain solve, at the default tolerance.

#include <benchmark/benchmark.h>

#include <LSCM.hpp>
#include <Tpetra_Core.hpp>
#include <cmath>

#include "Mechanisms.hpp"

namespace {

using Bench::CarAxis;

/// The car axis of Mechanisms.hpp, with its constants as parameters.
LSCM::Problem carAxis() {
  const std::vector<LSCM::Parameter> constants{
      {"left mass", 5e-4}, {"right mass", 5e-4}, {"left spring", 1}, {"right spring", 1}, {"left rest", 0.5},
      {"right rest", 0.5}, {"gravity", 1},       {"height", 0.1},    {"frequency", 10},   {"length", 1}};
  const std::vector<std::string> names{"xl", "yl", "xr", "yr", "ul", "vl", "ur", "vr", "lambda1", "lambda2"};
  LSCM::Problem problem(names, {0, CarAxis::end}, constants, [](auto t, auto x, auto dx, auto p, auto f) {
    const auto yb = p[7] * sin(p[8] * t);
    const auto xb = sqrt(1 - yb * yb);
    const auto left = p[2] * (p[4] / sqrt(x[0] * x[0] + x[1] * x[1]) - 1);
    const auto right = p[3] * (p[5] / sqrt((x[2] - xb) * (x[2] - xb) + (x[3] - yb) * (x[3] - yb)) - 1);
    const auto across = x[0] - x[2];
    const auto up = x[1] - x[3];
    for (int i = 0; i < 4; ++i) f[i] = dx[i] - x[4 + i];
    f[4] = p[0] * dx[4] - left * x[0] - x[8] * xb - 2 * x[9] * across;
    f[5] = p[0] * (dx[5] + p[6]) - left * x[1] - x[8] * yb - 2 * x[9] * up;
    f[6] = p[1] * dx[6] - right * (x[2] - xb) + 2 * x[9] * across;
    f[7] = p[1] * (dx[7] + p[6]) - right * (x[3] - yb) + 2 * x[9] * up;
    f[8] = xb * x[0] + yb * x[1];
    f[9] = across * across + up * up - p[9] * p[9];
  });
  for (int j = 0; j < CarAxis::size; ++j) problem.guess(names[j], CarAxis::start[j]);
  for (const int j : CarAxis::given) problem.fix(names[j], 0, CarAxis::start[j]);
  return problem;
}

/// A pendulum under a sideways force that is a sum of so many smooth terms, each with a coefficient.
LSCM::Problem forcedPendulum(int count) {
  std::vector<LSCM::Parameter> terms(count);
  for (int k = 0; k < count; ++k) terms[k] = {"c" + std::to_string(k), 1};
  LSCM::Problem problem({"x", "y", "u", "v", "tension"}, {0, Bench::Pendulum::end}, terms,
                        [](auto t, auto x, auto dx, auto p, auto f) {
                          Bench::Pendulum()(t, x, dx, f);
                          const auto phase = cos(t);
                          for (int k = 0; k < p.size(); ++k) f[2] -= p[k] * (1 / (p.size() + k * phase / 2));
                        });
  return problem.fix("y", 0, 0).fix("v", 0, 0).guess("x", 1);
}

/// `more` gives the report of what follows the solve.
template <class More>
void measure(benchmark::State& state, const LSCM::Problem& problem, const More& more) {
  const LSCM::Solver solver(Tpetra::getDefaultComm());
  while (state.KeepRunning()) {
    const LSCM::Solution solution = solver.solve(problem);
    const LSCM::Report report = state.range(0) == 0 ? solution.report() : more(solver, solution);
    if (report.status != LSCM::Status::Solved) state.SkipWithError(report.message.c_str());
    state.counters["factorisations"] = report.factorisations - solution.report().factorisations;
    state.counters["intervals"] = report.intervals;
  }
}

void sensitivities(benchmark::State& state) {
  const LSCM::Problem problem = carAxis();
  std::vector<std::string> names;
  for (const LSCM::Parameter& parameter : problem.parameters()) names.push_back(parameter.name);
  measure(state, problem, [&](const LSCM::Solver& solver, const LSCM::Solution& solution) {
    return solver.sensitivities(solution, names).report;
  });
}
BENCHMARK(sensitivities)->Arg(0)->Arg(1);

void gradient(benchmark::State& state) {
  measure(state, forcedPendulum(static_cast<int>(state.range(1))),
          [](const LSCM::Solver& solver, const LSCM::Solution& solution) {
            return solver.gradient(solution, "x").report;
          });
}
BENCHMARK(gradient)->ArgsProduct({{0, 1}, {10, 1000}});

}  // namespace
