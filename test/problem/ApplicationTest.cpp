#include <Rythmos_DefaultIntegrator.hpp>
#include <Rythmos_ImplicitBDFStepper.hpp>
#include <Rythmos_TimeStepNonlinearSolver.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_BelosLinearOpWithSolveFactory.hpp>

#include "application/Evaluator.hpp"
#include "application/Stokes.hpp"
#include "support/Support.hpp"

using namespace Support;
using Application::Evaluator;
using Application::Values;
using LSCM::Status;
using testing::HasSubstr;
using Teuchos::rcp;

namespace {

/// x' = -y with y = x^2 + sin t, which has index 1.
double indexOne(int i, double t, const Values& x, const Values& dx, double alpha, double beta, Values& row) {
  row = i == 0 ? Values{alpha, beta} : Values{-2 * beta * x[0], beta};
  return i == 0 ? dx[0] + x[1] : x[1] - x[0] * x[0] - std::sin(t);
}

TEST(Thyra, OneEvaluatorGivesTheSameAnswerWithRythmos) {
  const auto solvers = rcp(new Thyra::BelosLinearOpWithSolveFactory<double>());
  solvers->setVerbLevel(Teuchos::VERB_NONE);
  const auto model = rcp(new Evaluator(world(), {1, 1}, indexOne, solvers));

  const auto settings = Teuchos::parameterList();
  settings->sublist("Step Control Settings")
      .set("relErrTol", 1e-9)
      .set("absErrTol", 1e-9)
      .set("stopTime", 1.0);
  settings->sublist("Step Control Settings").sublist("VerboseObject").set("Verbosity Level", "none");
  settings->sublist("VerboseObject").set("Verbosity Level", "none");
  const auto newton = Rythmos::timeStepNonlinearSolver<double>(
      Teuchos::parameterList(ParameterList().set("Default Tol", 1e-10)));
  const auto stepper = rcp(new Rythmos::ImplicitBDFStepper<double>(model, newton, settings));
  Thyra::ModelEvaluatorBase::InArgs<double> start = model->getNominalValues();
  const auto slopes = start.get_x()->clone_v();
  Thyra::assign(slopes.ptr(), -1.0);  // x' = -1, and y' = 2 x x' + cos 0 = -1
  start.set_x_dot(slopes);
  stepper->setInitialCondition(start);
  const auto integrator = Rythmos::defaultIntegrator<double>();
  integrator->setStepper(stepper, 1.0);
  const std::vector<double> theirs =
      dense(*Evaluator::Extraction::getConstTpetraVector(Rythmos::get_fwd_x(*integrator, 1.0)));

  const LSCM::Solution solution = solve(LSCM::makeProblem(model, {0, 1}));
  EXPECT_EQ(solution.report().index, 1);
  EXPECT_THAT(dense(*solution.vector(1)), testing::Pointwise(testing::DoubleNear(1e-6), theirs));
}

TEST(ThyraOnRanks, SolvesAModelOfIndexThreeOnItsOwnMap) {
  const auto model = rcp(new Evaluator(world(), {1, 0, 0, 0, 7}, Application::pendulum));
  const LSCM::Solution solution = solve(LSCM::makeProblem(model, {0, 1}));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_EQ(solution.report().index, 3);
  EXPECT_THAT(solution.report().warnings, testing::IsEmpty());
  EXPECT_TRUE(solution.vector(1)->getMap()->isSameAs(
      *Evaluator::Extraction::getConstTpetraVector(model->getNominalValues().get_x())->getMap()));
  // From the closed form in Jacobi functions.
  EXPECT_NEAR(dense(*solution.vector(1))[4], 4.8562694074846766, 1e-7);
  EXPECT_NEAR(dense(*solution.derivativeVector(1))[1], 1.7746436411126556, 1e-7);
}

TEST(ThyraOnRanks, WarnsOfANominalValueThatIsNotConsistent) {
  const LSCM::Solution solution = solve(
      LSCM::makeProblem(rcp(new Evaluator(world(), {1.1, 0, 0, 0, 0}, Application::pendulum)), {0, 0.2}));
  EXPECT_THAT(solution.report().warnings, testing::ElementsAre(HasSubstr("x[0](0) = 1.1")));
  EXPECT_NEAR(solution("x[0]", 0), 1, 1e-8);
}

TEST(Thyra, TellsAModelWhatItLacks) {
  struct Explicit : Evaluator {
    using Evaluator::Evaluator;
    InArgs<double> createInArgs() const override {
      InArgsSetup<double> in;
      in.setModelEvalDescription("Application::Evaluator");
      in.setSupports(IN_ARG_x);
      in.setSupports(IN_ARG_t);
      return std::move(in);
    }
  };
  EXPECT_THAT(
      [] {
        LSCM::makeProblem(rcp(new Explicit(world(), {1, 1}, indexOne)), {0, 1});
      },
      Refuses<std::invalid_argument>("the input x_dot", "the input alpha"));
}

std::pair<double, double> stokesErrors(int cells, const ParameterList& parameters) {
  const Application::Stokes stokes(world(), cells);
  const LSCM::Solution solution = solve(LSCM::makeProblem(stokes.dae(), {0, 1}), parameters);
  EXPECT_EQ(solution.status(), Status::Solved) << solution.report();
  std::pair<double, double> largest;
  for (int i = 0; i <= 50 && solution.exists(); ++i) {
    const auto [velocity, pressure] = stokes.errors(*solution.vector(i / 50.0), i / 50.0);
    largest = {std::max(largest.first, velocity), std::max(largest.second, pressure)};
  }
  return largest;
}

TEST(StokesOnRanks, ConvergesInTime) {
  // Three cells a side are solved with dense blocks, and six sparsely.
  for (const int cells : {3, 6}) {
    const auto coarse = stokesErrors(cells, fixed(4, 8));
    const auto fine = stokesErrors(cells, fixed(4, 16));
    EXPECT_GT(std::log2(coarse.first / fine.first), 3.7) << cells;
    EXPECT_GT(std::log2(coarse.second / fine.second), 2.9) << cells;
  }
}

TEST(StokesOnRanks, MeetsAToleranceAndSaysWhatSparseQrDoesNotCheck) {
  const auto [velocity, pressure] = stokesErrors(6, ParameterList().set("Tolerance", 1e-6));
  EXPECT_LT(std::max(velocity, pressure), 2e-6);
  const LSCM::Report report = solve(LSCM::makeProblem(Application::Stokes(world(), 6).dae(), {0, 1}),
                                    fixed(3, 2).set("Linear Solver", "Elimination"))
                                  .report();
  EXPECT_FALSE(report.index);
  EXPECT_THAT(report.warnings, testing::Contains(HasSubstr("were not checked")));
  EXPECT_EQ(
      solve(LSCM::makeProblem(Application::Stokes(world(), 3).dae(), {0, 1}), fixed(3, 2)).report().index, 2);
}

TEST(StokesOnRanks, IsAssembledAsTheApplicationIsDistributed) {
  const Application::Stokes stokes(world(), 6);
  const LSCM::System system =
      LSCM::Solver(world(), fixed(6, 3)).assemble(LSCM::makeProblem(stokes.dae(), {0, 0.5}));
  EXPECT_GE(system.rightHandSide()->getLocalLength(), stokes.exact(0)->getLocalLength() * 7 * 3);
  EXPECT_LE(system.rightHandSide()->getLocalLength(), stokes.exact(0)->getLocalLength() * (7 * 3 + 1));
  LSCM::Vector c(system.matrix()->getDomainMap());
  ASSERT_EQ(LSCM::LinearSolver(system).solve(*system.rightHandSide(), c).status, Status::Solved);
  EXPECT_LT(stokes.errors(*system.solution(c).vector(0.4), 0.4).second, 1e-6);
}

TEST(StokesOnRanks, AnExceptionOnOneRankReachesAll) {
  LSCM::SparseDae dae = Application::Stokes(world(), 6).dae();
  dae.q = [](double t, LSCM::Vector& /*q*/) {
    if (t > 0.9 && world()->getRank() == 0) throw std::runtime_error("the table ends");
  };
  EXPECT_THAT(
      [&] {
        solve(LSCM::makeProblem(dae, {0, 1}), fixed(3, 4));
      },
      Refuses<std::runtime_error>("the table ends"));
}

/// A ring of m cells with x' = (second difference of x) - x^2, whose even state is 1 / (1 + t).
LSCM::Problem ring(int m,
                   const Teuchos::RCP<const Thyra::LinearOpWithSolveFactoryBase<double>>& solvers = {}) {
  const auto equation = [m](int i, double /*t*/, const Values& x, const Values& dx, double alpha, double beta,
                            Values& row) {
    const int before = (i + m - 1) % m;
    const int after = (i + 1) % m;
    row[before] = row[after] = -beta;
    row[i] = alpha + beta * (2 + 2 * x[i]);
    return dx[i] + 2 * x[i] - x[before] - x[after] + x[i] * x[i];
  };
  return LSCM::makeProblem(rcp(new Evaluator(world(), Values(m, 1), equation, solvers)), {0, 1});
}

TEST(ThyraOnRanks, IteratesAndMarchesALargeNonlinearModel) {
  const LSCM::Solution solution = solve(ring(301), fixed(3, 2).set("Linear Solver", "Elimination"));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_THAT(solution.report().warnings, testing::Contains(HasSubstr("too large")));
  EXPECT_NEAR(solution("x[17]", 1), 0.5, 1e-3);
}

TEST(ThyraOnRanks, SolvesTheShiftedSystemsWithTheModelsOwnFactory) {
  const auto solvers = rcp(new Thyra::BelosLinearOpWithSolveFactory<double>());
  // Without a list, the factory gives Belos a tolerance of -1.
  solvers->setParameterList(Teuchos::parameterList());
  solvers->setVerbLevel(Teuchos::VERB_NONE);
  const LSCM::Solution solution =
      solve(ring(70, solvers), ParameterList().set("Tolerance", 1e-5).set("Shifted Solver", "Host"));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_THAT(solution.report().shifted->solver, testing::ContainsRegex("[Hh]ost|own"));
  EXPECT_NEAR(solution("x[17]", 1), 0.5, 1e-5);
}

TEST(ApplicationOnRanks, TakesAMapWithGapsAndAMatrixWhoseRowsLieElsewhere) {
  // x_i' + x_i - x_(i-1) = 0 from x_0 = 1 gives the Poisson distribution, t^i exp(-t) / i!.
  constexpr long long count = 80;
  const auto indexOf = [](long long i) { return 3 * i + 5; };
  std::vector<long long> own;
  std::vector<long long> rows;
  for (long long i = 0; i < count; ++i) {
    if (i % world()->getSize() == world()->getRank()) own.push_back(indexOf(i));
    if (world()->getRank() == 0) rows.push_back(indexOf(i));
  }
  const auto mapOf = [](const std::vector<long long>& indices) {
    return rcp(new LSCM::Map(count, Teuchos::ArrayView<const long long>(indices), 5, world()));
  };
  const auto map = mapOf(own);
  const auto e = rcp(new LSCM::CrsMatrix(mapOf(rows), 1));
  const auto b = rcp(new LSCM::CrsMatrix(e->getRowMap(), 2));
  for (const long long row : rows) {
    for (const auto& matrix : {e, b})
      matrix->insertGlobalValues(row, Teuchos::tuple(row), Teuchos::tuple(1.0));
    if (row > 5) b->insertGlobalValues(row, Teuchos::tuple(row - 3), Teuchos::tuple(-1.0));
  }
  for (const auto& matrix : {e, b}) matrix->fillComplete(map, map);
  const auto initial = rcp(new LSCM::Vector(map));
  if (map->isNodeGlobalElement(5)) initial->replaceGlobalValue(5, 1);
  const LSCM::SparseDae dae{[&](double /*t*/) { return e; }, [&](double /*t*/) { return b; }, nullptr,
                            initial};
  const LSCM::Solution solution = solve(LSCM::makeProblem(dae, {0, 2}));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_NEAR(solution("x[14]", 2), 8 * std::exp(-2) / 6, 1e-8);
}

TEST(Trilinos, DescribesTimesAndReadsXml) {
  const auto list = Teuchos::getParametersFromXmlString(
      R"xml(<ParameterList><Parameter name="Degree" type="int" value="9"/><Parameter name="Mesh" type="Array(double)" value="{0, 0.4, 1}"/></ParameterList>)xml");
  const LSCM::Solver solver(world(), *list);
  std::ostringstream text;
  solver.describe(*Teuchos::fancyOStream(Teuchos::rcpFromRef(text)), Teuchos::VERB_HIGH);
  EXPECT_THAT(text.str(), testing::AllOf(HasSubstr("LSCM::Solver"), HasSubstr("Degree = 9")));
  const int calls = Teuchos::TimeMonitor::getNewCounter("LSCM: solve")->numCalls();
  EXPECT_THAT(solver.solve(LSCM::makeProblem(rcp(new Evaluator(world(), {1, 1}, indexOne)), {0, 1})).mesh(),
              testing::ElementsAre(0, 0.4, 1));
  EXPECT_EQ(Teuchos::TimeMonitor::lookupCounter("LSCM: solve")->numCalls(), calls + 1);
}

}  // namespace
