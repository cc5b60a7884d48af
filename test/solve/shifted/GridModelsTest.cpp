// Distributed models through shifted systems.

#include <Tpetra_CrsMatrix.hpp>

#include "linear/shifted/ShiftedSolver.hpp"
#include "support/GridModels.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Status;
using testing::HasSubstr;

namespace {

ParameterList to(double tolerance) { return ParameterList().set("Tolerance", tolerance); }

LSCM::Solution solved(const LSCM::NonlinearDae& dae, const ParameterList& parameters, double end = 0.5) {
  LSCM::Solution solution = solve(LSCM::makeProblem(dae, {0, end}), parameters);
  EXPECT_EQ(solution.status(), Status::Solved) << solution.report();
  return solution;
}

/// At both ends and seven more times of each step.
double errorOf(const GridModel& model, const LSCM::Solution& solution) {
  if (!solution.exists()) return HUGE_VAL;
  const std::vector<double>& mesh = solution.mesh();
  double error = 0;
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    for (int part = 0; part <= 8; ++part) {
      const double t = std::min(mesh[i - 1] + (mesh[i] - mesh[i - 1]) * part / 8, mesh[i]);
      error = std::max(error, model.errorOf(*solution.vector(t), t));
    }
  }
  return error;
}

bool offers(const std::string& solver) {
  const std::vector<std::string> names = LSCM::Details::shiftedSolverNames();
  return std::count(names.begin(), names.end(), solver) > 0;
}

/// Divides by the diagonal of W.
class Jacobi final : public Tpetra::Operator<double> {
 public:
  explicit Jacobi(const LSCM::CrsMatrix& w) : inverse_(w.getRowMap()) {
    w.getLocalDiagCopy(inverse_);
    inverse_.reciprocal(inverse_);
  }
  Teuchos::RCP<const LSCM::Map> getDomainMap() const override { return inverse_.getMap(); }
  Teuchos::RCP<const LSCM::Map> getRangeMap() const override { return inverse_.getMap(); }
  void apply(const LSCM::MultiVector& x, LSCM::MultiVector& y, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    y.elementWiseMultiply(alpha, inverse_, x, beta);
  }

 private:
  LSCM::Vector inverse_;
};

TEST(ShiftedOnRanks, GivesTheAnswerOfOneRankAlsoWithAnEmptyRank) {
  const auto models = [](const Comm& comm) {
    return std::vector{GridModel::diffusion(comm, 12, 2, 5, true), GridModel::stokes(comm, 7, true)};
  };
  for (int i = 0; i < 2; ++i) {
    const GridModel::Pointer model = models(world())[i];
    const LSCM::Solution solution = solved(model->dae(), to(1e-8));
    const LSCM::Solution alone = solved(models(self())[i]->dae(), to(1e-8));
    EXPECT_LT(errorOf(*model, solution), 1e-8);
    EXPECT_EQ(solution.names(), alone.names());
    EXPECT_LT(distance(solution, alone), 2e-8);
    EXPECT_THAT(solution.report().warnings, testing::IsEmpty());
    EXPECT_EQ(solution.report().errorEstimates.size(), solution.names().size());
  }
}

TEST(ShiftedOnRanks, EstimatesTheErrorOfANonlinearModelAtEachTolerance) {
  const GridModel::Pointer model = GridModel::diffusion(world(), 10, 2, 5);
  for (const double tolerance : {1e-3, 1e-6, 1e-9, 1e-12}) {
    const LSCM::Solution solution = solved(model->dae(), to(tolerance));
    const double error = errorOf(*model, solution);
    EXPECT_LT(error, tolerance);
    EXPECT_THAT(*solution.report().errorEstimate / error, testing::AllOf(testing::Gt(0.8), testing::Lt(5)))
        << tolerance;
    EXPECT_EQ(solution.report().index, 0);
  }
}

TEST(ShiftedOnRanks, AnalysesStokesFlow) {
  // A staggered grid has one stream function value for each inner vertex.
  const GridModel::Pointer model = GridModel::stokes(world(), 8);
  const LSCM::Analysis analysis = LSCM::Solver(world()).analyze(LSCM::makeProblem(model->dae(), {0, 1}));
  ASSERT_EQ(analysis.report.status, Status::Solved) << analysis.report;
  EXPECT_EQ(analysis.report.index, 2);
  EXPECT_EQ(analysis.report.degreesOfFreedom, 7 * 7);
  const GridModel::Pointer whole = GridModel::stokes(self(), 8);
  EXPECT_LT(whole->errorOf(analysis.initial->x.data(), 0), 1e-8);
}

TEST(Shifted, TheLeastSquaresStepTakesNoMoreIterationsOnAFinerMesh) {
  std::vector<double> counts;
  for (const int side : {6, 14}) {
    const GridModel::Pointer model = GridModel::stokes(world(), side);
    const LSCM::Solution solution =
        solved(model->dae(), to(1e-6).set("Step Method", "Least Squares").set("Initial Step", 0.02), 0.04);
    EXPECT_LT(errorOf(*model, solution), 1e-6);
    const LSCM::ShiftedWork& work = *solution.report().shifted;
    EXPECT_EQ(work.squareSteps, 0);
    EXPECT_EQ(work.leastSquaresSteps, solution.report().intervals);
    counts.push_back(static_cast<double>(work.linearIterations) / solution.report().iterations);
  }
  EXPECT_LT(counts[1], 1.4 * counts[0]);
}

TEST(ShiftedOnRanks, MoreNodesThanTheDegreeAskForTheLeastSquaresStep) {
  const GridModel::Pointer model = GridModel::diffusion(world(), 9, 2, 5);
  const LSCM::Solution solution =
      solved(model->dae(), to(1e-5).set("Degree", 4).set("Collocation Points", 6), 0.1);
  EXPECT_EQ(solution.report().shifted->squareSteps, 0);
  EXPECT_EQ(solution.report().degree, 4);
  EXPECT_LT(errorOf(*model, solution), 1e-5);
}

TEST(ShiftedOnRanks, RunsOnEverySolverByName) {
  const GridModel::Pointer model = GridModel::diffusion(world(), 6, 3, 1);
  for (const char* name : {"KLU", "UMFPACK", "MUMPS", "Amesos2 KLU2", "Ifpack2", "MueLu"}) {
    if (!offers(name)) continue;
    const LSCM::Solution solution = solved(model->dae(), to(1e-6).set("Shifted Solver", name), 0.1);
    EXPECT_THAT(solution.report().shifted->solver, HasSubstr(name));
    EXPECT_LT(errorOf(*model, solution), 1e-6) << name;
  }
}

TEST(ShiftedOnRanks, TakesTheHostsPreconditionerWithAndWithoutAMatrix) {
  const GridModel::Pointer model = GridModel::diffusion(world(), 10, 2, 5);
  LSCM::NonlinearDae dae = model->dae();
  dae.inverse = [w = dae.w](double t, const LSCM::Vector& x, const LSCM::Vector& dx, double alpha,
                            double beta) { return Teuchos::rcp(new Jacobi(*w(t, x, dx, alpha, beta))); };
  for (int round = 0; round < 2; ++round, dae.w = nullptr) {
    const LSCM::Solution solution = solved(dae, to(1e-7), 0.1);
    EXPECT_GT(solution.report().shifted->innerIterations, 0);
    EXPECT_LT(errorOf(*model, solution), 1e-7) << round;
  }
  EXPECT_THAT([&] { solved(dae, to(1e-7).set("Shifted Solver", "KLU")); },
              Refuses<std::invalid_argument>("matrix-free"));
  EXPECT_THAT([&] { solved(model->dae(), to(1e-7).set("Shifted Solver", "Host")); },
              Refuses<std::invalid_argument>("no solver"));
}

TEST(ShiftedOnRanks, FindsThePatternOfAModelWithoutWInFewEvaluations) {
  const GridModel::Pointer model = GridModel::diffusion(world(), 60, 2, 5, true);
  LSCM::NonlinearDae dae = model->dae();
  int calls = 0;
  dae.f = [&calls, f = dae.f](auto... arguments) {
    ++calls;
    f(arguments...);
  };
  dae.w = nullptr;
  EXPECT_LT(errorOf(*model, solved(dae, to(1e-6), 0.02)), 1e-6);
  // One evaluation for each unknown at each of ten points would be 36,000.
  EXPECT_LT(calls, 6000);
}

TEST(ShiftedOnRanks, AFlowThatStartsWithADivergenceLosesJustThat) {
  // An impulsive pressure adds a gradient. One that is added to the start is therefore taken out again.
  constexpr int side = 7;
  const GridModel::Pointer model = GridModel::stokes(world(), side, true);
  LSCM::NonlinearDae dae = model->dae();
  LSCM::Vector pressure(dae.initial->getMap());
  const long long cell = 2 * side * (side - 1) + 3 * side + 2;
  if (pressure.getMap()->isNodeGlobalElement(cell)) pressure.replaceGlobalValue(cell, 0.1);
  const auto start = Teuchos::rcp(new LSCM::Vector(*dae.initial, Teuchos::Copy));
  dae.w(0, pressure, pressure, 0, 1)->apply(pressure, *start, Teuchos::NO_TRANS, 1, 1);
  dae.initial = start;
  for (const ParameterList& parameters : {to(1e-8), fixed(8, 10)}) {
    const LSCM::Solution solution = solved(dae, parameters, 0.1);
    EXPECT_LT(errorOf(*model, solution), 1e-8);
    EXPECT_THAT(solution.report().warnings, testing::ElementsAre(HasSubstr("impulse")));
  }
}

TEST(ShiftedOnRanks, RunningOutOfMemoryIsAnErrorOnEveryRank) {
  const LSCM::Problem problem = LSCM::makeProblem(GridModel::stokes(world(), 120, true)->dae(), {0, 1});
  EXPECT_THAT([&] { solve(problem, ParameterList().set("Maximum Memory", 2)); },
              Refuses<std::length_error>("MiB"));
}

TEST(ShiftedOnRanks, ALargeSolutionStaysDistributedAndGathersWhenAsked) {
  const GridModel::Pointer model = GridModel::diffusion(world(), 257, 2, 0);
  const LSCM::Solution solution = solved(model->dae(), fixed(2, 1), 1e-3);
  EXPECT_EQ(solution.isLocal(0), world()->getSize() == 1);
  EXPECT_LT(model->errorOf(*solution.vector(1e-3), 1e-3), 1e-4);
  EXPECT_EQ(solution.at(1e-3).x, dense(*solution.vector(1e-3)));
  EXPECT_EQ(solution.names().back(), "x[66048]");
}

TEST(ShiftedOnRanks, AMonitorGetsEveryStepAndMayStop) {
  const GridModel::Pointer model = GridModel::diffusion(world(), 9, 2, 5);
  double reached = 0;
  LSCM::Monitor monitor;
  monitor.step = [&](const LSCM::Solution& step) {
    EXPECT_EQ(step.mesh().front(), reached);
    reached = step.mesh().back();
    EXPECT_LT(errorOf(*model, step), 1e-8);
    return reached < 0.3;
  };
  const LSCM::Solution solution =
      LSCM::Solver(world()).solve(LSCM::makeProblem(model->dae(), {0, 1}), monitor);
  EXPECT_THAT(solution.report().message, HasSubstr("monitor stopped"));
  EXPECT_EQ(solution.report().reached, reached);
  EXPECT_GT(reached, 0.3);
}

}  // namespace
