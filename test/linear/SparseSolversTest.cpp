#include "linear/sparse/LeastSquares.hpp"
#include "paper/Problems.hpp"
#include "support/RandomProblem.hpp"

using namespace Support;
using LSCM::Status;

namespace {

double errorOf(const Paper::Example& example, const ParameterList& parameters) {
  const LSCM::Solution solution = solve(example.problem, parameters);
  EXPECT_EQ(solution.status(), Status::Solved) << solution.report() << parameters;
  return solution.exists() ? solution.errors(example.exact).h1 : INFINITY;
}

bool weights(const std::string& solver) { return solver == "Weighting" || solver == "LSQR"; }

TEST(SparseSolversOnRanks, GiveThePublishedErrorsInEveryBasis) {
  for (const char* basis : {"Legendre", "Chebyshev", "Runge-Kutta"}) {
    for (const char* solver : {"Block QR", "Elimination", "Deferred Correction", "Weighting", "LSQR"}) {
      const double error =
          errorOf(Paper::campbellMoore(5), unscaled(5, 80).set("Basis", basis).set("Linear Solver", solver));
      EXPECT_NEAR(error / (weights(solver) ? 1.05e-6 : 9.02e-7), 1, 0.02) << basis << ' ' << solver;
    }
  }
}

TEST(SparseSolversOnRanks, GiveTheOtherErrorsOfThePerformanceTable) {
  const struct {
    int degree, intervals;
    const char* functional;
    double exact, weighted;
  } cases[] = {{3, 320, "Interpolation", 6.74e-4, 1.15e-3},
               {3, 320, "Collocation", 6.44e-4, 6.93e-4},
               {5, 80, "Collocation", 8.50e-7, 8.95e-7},
               {10, 5, "Interpolation", 8.80e-8, 9.62e-8},
               {10, 5, "Collocation", 6.59e-8, 8.00e-8}};
  for (const auto& c : cases) {
    for (const char* solver : {"Elimination", "Deferred Correction", "Weighting", "LSQR"}) {
      const ParameterList parameters =
          unscaled(c.degree, c.intervals).set("Functional", c.functional).set("Linear Solver", solver);
      EXPECT_NEAR(errorOf(Paper::campbellMoore(5), parameters) / (weights(solver) ? c.weighted : c.exact), 1,
                  0.02)
          << parameters;
    }
  }
}

TEST(SparseSolversOnRanks, AgreeWithADenseConstrainedSolve) {
  const std::vector<std::pair<std::string, std::string>> solvers{
      {"Elimination", "SPQR"}, {"Deferred Correction", "SPQR"}, {"Deferred Correction", "LSQR"}};
  for (unsigned seed = 200; seed < 227; ++seed) {
    const RandomProblem random(seed);
    ParameterList parameters = random.parameters();
    parameters.set("Linear Solver", solvers[seed % 3].first).set("Backend", solvers[seed % 3].second);
    parameters.set("Basis", std::array{"Legendre", "Chebyshev", "Runge-Kutta"}[seed / 3 % 3]);
    parameters.set("Row Order", seed % 2 == 0 ? "Interleaved" : "Constraints First");
    std::vector<double> values;
    for (const LSCM::State& state : solve(random.problem(), parameters).sample(random.mesh))
      values.insert(values.end(), state.x.begin(), state.x.end());
    ASSERT_THAT(values, testing::Pointwise(testing::DoubleNear(1e-9), random.referenceAt(random.mesh)))
        << "seed " << seed;
  }
}

TEST(SparseSolvers, WorkWithEveryBasisFunctionalAndKindOfNodes) {
  const Teuchos::Array<double> list(std::vector<double>{0.02, 0.12, 0.27, 0.42, 0.58, 0.73, 0.88, 0.98});
  const std::array families{"Gauss", "Radau", "Lobatto", "Chebyshev", "Uniform", "Open Uniform"};
  std::size_t turn = 0;
  for (const char* basis : {"Legendre", "Chebyshev", "Runge-Kutta"}) {
    for (const char* functional : {"Interpolation", "Quadrature", "Collocation"}) {
      for (const char* solver : {"Block QR", "Elimination", "Deferred Correction", "Weighting", "LSQR"}) {
        ParameterList parameters =
            fixed(7, 6).set("Basis", basis).set("Functional", functional).set("Linear Solver", solver);
        ++turn % 7 == 6 ? parameters.set("Nodes", list) : parameters.set("Nodes", families[turn % 7]);
        EXPECT_LT(errorOf(Paper::campbellMoore(1), parameters), 1e-7) << parameters;
      }
    }
  }
}

TEST(SparseSolvers, RefuseQuadratureWithANegativeWeight) {
  EXPECT_THAT(
      [] {
        solve(Paper::indexThree().problem,
              fixed(8, 1).set("Nodes", "Uniform").set("Functional", "Quadrature"));
      },
      Refuses<std::invalid_argument>("positive weights", "node 2 of 9", "-0.03273"));
}

TEST(SparseSolversOnRanks, DeferredCorrectionSucceedsWhereThePapersFailed) {
  for (const auto& [degree, intervals] : {std::pair(4, 320), std::pair(5, 160)})
    for (const char* functional : {"Interpolation", "Collocation"})
      for (const char* refinement : {"None", "Automatic"}) {
        ParameterList parameters =
            unscaled(degree, intervals).set("Functional", functional).set("Refinement", refinement);
        EXPECT_LT(errorOf(Paper::indexFour(), parameters.set("Linear Solver", "Deferred Correction")), 1e-5);
      }
}

TEST(SparseSolversOnRanks, ReportAnIterationThatDidNotConverge) {
  const LSCM::Problem problem = Paper::campbellMoore(5).problem;
  const LSCM::Report deferred =
      solve(problem,
            unscaled(5, 20).set("Linear Solver", "Deferred Correction").set("Constraint Weight", 0.01))
          .report();
  EXPECT_EQ(deferred.status, Status::NotConverged);
  EXPECT_THAT(deferred.message, testing::HasSubstr("Constraint Weight"));
  const LSCM::Report lsqr =
      solve(problem, unscaled(5, 20).set("Linear Solver", "LSQR").set("Maximum LSQR Iterations", 1)).report();
  EXPECT_EQ(lsqr.status, Status::NotConverged);
  EXPECT_THAT(lsqr.message, testing::HasSubstr("LSQR"));
}

TEST(SparseSolversOnRanks, StopBeforeTheFillPassesTheMemory) {
  using namespace LSCM::Details;
  // Each row ties its own column to two at random. Such a graph has no small separator, so a good part of the
  // triangle is dense, and the whole triangle takes 61 MiB.
  constexpr int n = 4000;
  const RCP<const LSCM::Map> map = contiguousMap(world()->getRank() == 0 ? n : 0, world());
  Random random(1);
  HostRows rows;
  for (int i = 0; i < localSize(*map); ++i, rows.endRow()) {
    rows.add(i, 3);
    for (const int half : {0, n / 2}) rows.add((i + half + random.integer(1, n / 2 - 1)) % n, 1);
  }
  const RCP<const LSCM::CrsMatrix> matrix = makeMatrix(rows, map);
  const Team team(world());
  LinearOptions options;
  options.budget.emplace(team.alone(), 4 << 20);
  const auto refusal = Refuses<std::length_error>("QR factors", "Maximum Memory");
  EXPECT_THAT([&] { makeSpqrLeastSquares(matrix, options); }, refusal);
  EXPECT_THAT([&] { makeLsqrLeastSquares(matrix, options, team); }, refusal);
}

TEST(SparseSolversOnRanks, PrintNothing) {
  testing::internal::CaptureStdout();
  errorOf(Paper::indexFour(), fixed(6, 8).set("Linear Solver", "LSQR"));
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
}

TEST(Bases, OnlyMonomialsAndUniformNodesLoseAccuracyAtHighDegree) {
  for (const Paper::Example& example : {Paper::indexThree(), Paper::campbellMoore(5)}) {
    const auto error = [&example](const char* basis, const char* key, const char* value) {
      ParameterList parameters =
          unscaled(32, 1).set("Linear Solver", "Elimination").set("Refinement", "None");
      const LSCM::Solution solution = solve(example.problem, parameters.set("Basis", basis).set(key, value));
      return solution.exists() ? solution.errors(example.exact).h1 : INFINITY;
    };
    const double stable = std::max({error("Legendre", "Nodes", "Gauss"), error("Chebyshev", "Nodes", "Gauss"),
                                    error("Runge-Kutta", "Representation", "Legendre"),
                                    error("Runge-Kutta", "Representation", "Chebyshev"),
                                    error("Runge-Kutta", "Interpolation Nodes", "Chebyshev")});
    EXPECT_LT(stable, 1e-9);
    EXPECT_GT(error("Runge-Kutta", "Representation", "Monomial"), 1e4 * stable);
    EXPECT_GT(error("Runge-Kutta", "Interpolation Nodes", "Uniform"), 1e2 * stable);
  }
}

}  // namespace
