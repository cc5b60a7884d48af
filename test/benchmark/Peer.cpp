// Work against precision, beside SUNDIALS IDA. The argument is twice the number of digits asked for.

#include <benchmark/benchmark.h>
#include <ida/ida.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <LSCM.hpp>
#include <Sacado_Fad_SFad.hpp>
#include <Tpetra_Core.hpp>
#include <array>

#include "Mechanisms.hpp"

namespace {

using Bench::CarAxis;
using Bench::Pendulum;

double toleranceOf(const benchmark::State& state) {
  return std::pow(10.0, -static_cast<double>(state.range(0)) / 2);
}

template <class Model>
double errorOf(const double* x) {
  double error = 0;
  for (const double right : Model::answer())
    error = std::max(error, std::abs(*x++ - right) / (1 + std::abs(right)));
  return error;
}

template <class Model>
void lscm(benchmark::State& state) {
  std::vector<std::string> names(Model::size);
  for (int j = 0; j < Model::size; ++j) names[j] = "x" + std::to_string(j);
  LSCM::Problem problem(names, {0, Model::end}, Model());
  for (int j = 0; j < Model::size; ++j) problem.guess(names[j], Model::start[j]);
  for (const int j : Model::given) problem.fix(names[j], 0, Model::start[j]);
  Teuchos::ParameterList parameters;
  parameters.set("Tolerance", toleranceOf(state));
  const LSCM::Solver solver(Tpetra::getDefaultComm(), parameters);
  std::vector<double> x;
  while (state.KeepRunning()) x = solver.solve(problem).at(Model::end).x;
  state.counters["error"] = errorOf<Model>(x.data());
}

template <class Model>
int residual(double t, N_Vector x, N_Vector dx, N_Vector f, void* /*data*/) {
  Model::forPeer(t, NV_DATA_S(x), NV_DATA_S(dx), NV_DATA_S(f));
  return 0;
}

template <class Model>
int jacobian(double t, double shift, N_Vector x, N_Vector dx, N_Vector /*f*/, SUNMatrix matrix,
             void* /*data*/, N_Vector /*work1*/, N_Vector /*work2*/, N_Vector /*work3*/) {
  constexpr int m = Model::size;
  std::array<std::array<Sacado::Fad::SFad<double, m>, m>, 3> own;
  for (int j = 0; j < m; ++j) {
    own[0][j] = NV_DATA_S(x)[j];
    own[1][j] = NV_DATA_S(dx)[j];
    own[0][j].fastAccessDx(j) = 1;
    own[1][j].fastAccessDx(j) = shift;
  }
  Model::forPeer(t, own[0].data(), own[1].data(), own[2].data());
  for (int j = 0; j < m; ++j)
    for (int i = 0; i < m; ++i) SM_COLUMN_D(matrix, j)[i] = own[2][i].dx(j);
  return 0;
}

/// The error at the end, or 1 if IDA fails.
template <class Model>
double solveByIda(double tolerance) {
  sundials::Context own;
  auto values = Model::start;
  auto slopes = Model::slopes;
  auto tested = Model::tested;
  N_Vector x = N_VMake_Serial(Model::size, values.data(), own);
  N_Vector dx = N_VMake_Serial(Model::size, slopes.data(), own);
  N_Vector id = N_VMake_Serial(Model::size, tested.data(), own);
  SUNMatrix matrix = SUNDenseMatrix(Model::size, Model::size, own);
  SUNLinearSolver linear = SUNLinSol_Dense(x, matrix, own);
  void* ida = IDACreate(own);
  IDAInit(ida, residual<Model>, 0, x, dx);
  IDASetErrFile(ida, nullptr);
  IDASStolerances(ida, tolerance, tolerance);
  IDASetLinearSolver(ida, linear, matrix);
  IDASetJacFn(ida, jacobian<Model>);
  IDASetId(ida, id);
  IDASetSuppressAlg(ida, 1);
  IDASetMaxNumSteps(ida, 200000);
  double reached = 0;
  const int flag = IDASolve(ida, Model::end, &reached, x, dx, IDA_NORMAL);
  IDAFree(&ida);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  for (N_Vector vector : {x, dx, id}) N_VDestroy(vector);
  return flag < 0 ? 1 : errorOf<Model>(values.data());
}

template <class Model>
void ida(benchmark::State& state) {
  double error = 0;
  while (state.KeepRunning()) error = solveByIda<Model>(toleranceOf(state));
  state.counters["error"] = error;
}

BENCHMARK(lscm<Pendulum>)->DenseRange(6, 22);
BENCHMARK(ida<Pendulum>)->DenseRange(10, 30);
BENCHMARK(lscm<CarAxis>)->DenseRange(6, 20);
BENCHMARK(ida<CarAxis>)->DenseRange(10, 24);

}  // namespace
