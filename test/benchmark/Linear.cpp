// The linear solve against the baseline and at large sizes, and the block factorisation against dgemm.

#include <benchmark/benchmark.h>

#include <Eigen/Core>
#include <Teuchos_BLAS.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "Baseline.hpp"
#include "linear/block/Tiles.hpp"
#include "paper/Problems.hpp"

namespace {

int argument(const benchmark::State& state, int place) { return static_cast<int>(state.range(place)); }

void cases(benchmark::internal::Benchmark* family) {
  family->Args({3, 320})->Args({5, 5000})->Args({5, 80})->Args({10, 1000})->Args({10, 5})->Args({20, 5});
}

void baseline(benchmark::State& state) {
  double end = 0;
  while (state.KeepRunning()) end = Bench::solveByBaseline(argument(state, 0), argument(state, 1));
  state.counters["error"] = std::abs(end - std::cos(5));
}
BENCHMARK(baseline)->Apply(cases);

void library(benchmark::State& state) {
  const Paper::Example example = Paper::campbellMoore(5);
  Teuchos::ParameterList parameters;
  parameters.set("Degree", argument(state, 0)).set("Intervals", argument(state, 1));
  parameters.set("Checks", false).set("Scaling", "None");
  const LSCM::Solver solver(Tpetra::getDefaultComm(), parameters);
  double end = 0;
  while (state.KeepRunning()) end = solver.solve(example.problem)("x2", 5);
  state.counters["error"] = std::abs(end - std::cos(5));
}
BENCHMARK(library)->Apply(cases);

/// With checks and scaling. The count of iterations is fixed, so that several ranks stay in step.
void large(benchmark::State& state) {
  const Paper::Example example = Paper::campbellMoore(300);
  Teuchos::ParameterList parameters;
  parameters.set("Degree", 5).set("Intervals", argument(state, 0));
  const LSCM::Solver solver(Tpetra::getDefaultComm(), parameters);
  while (state.KeepRunning())
    if (solver.solve(example.problem).status() != LSCM::Status::Solved) state.SkipWithError("not solved");
}
BENCHMARK(large)->Arg(10000)->Arg(40000)->Arg(100000)->Iterations(1);

void dgemm(benchmark::State& state) {
  constexpr int n = 1000;
  const std::vector<double> a(n * n, 1);
  std::vector<double> c(n * n);
  const Teuchos::BLAS<int, double> blas;
  while (state.KeepRunning())
    blas.GEMM(Teuchos::NO_TRANS, Teuchos::NO_TRANS, n, n, n, 1, a.data(), n, a.data(), n, 0, c.data(), n);
  state.counters["flops"] = 2.0 * n * n * n;
}
BENCHMARK(dgemm);

/// A tile of full blocks of the Campbell-Moore problem's shape. Copying them in is part of the time.
void block(benchmark::State& state) {
  const int rows = 7 * (argument(state, 0) + 1);
  const int columns = rows - 1;
  const LSCM::Details::Kernels& kernels = LSCM::Details::bestKernels();
  LSCM::Details::Tiles tiles(kernels, kernels.lanes, rows, columns, kernels.lanes);
  const Eigen::VectorXd entries = Eigen::VectorXd::Random(static_cast<Eigen::Index>(tiles.tileSize()));
  while (state.KeepRunning()) {
    std::copy_n(entries.data(), entries.size(), tiles.tile(0));
    tiles.factor(0);
  }
  state.counters["flops"] = kernels.lanes * (2.0 * rows - 2.0 / 3 * columns) * columns * columns;
}
BENCHMARK(block)->Arg(5)->Arg(10);

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (Tpetra::getDefaultComm()->getRank() > 0) std::cout.setstate(std::ios::failbit);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
