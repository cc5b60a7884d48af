#include <Tpetra_CrsMatrix.hpp>

#include "paper/Problems.hpp"
#include "support/RandomProblem.hpp"

using namespace Support;
using LSCM::Details::ExtendedMatrix;

namespace {

/// The minimiser of |A c - r| subject to C c = 0, from the bordered normal equations in extended precision.
std::vector<double> minimiser(const LSCM::System& system) {
  const Matrix a = dense(*system.matrix());
  const Matrix c = dense(*system.constraints());
  const std::vector<double> r = dense(*system.rightHandSide());
  const int n = a.columns();
  ExtendedMatrix bordered(n + c.rows(), n + c.rows());
  ExtendedMatrix rhs(bordered.rows(), 1);
  for (int j = 0; j < n; ++j) {
    for (int i = 0; i < a.rows(); ++i) {
      if (a(i, j) == 0) continue;
      rhs(j, 0) += static_cast<long double>(a(i, j)) * r[i];
      for (int l = 0; l < n; ++l) bordered(j, l) += static_cast<long double>(a(i, j)) * a(i, l);
    }
    for (int i = 0; i < c.rows(); ++i) bordered(n + i, j) = bordered(j, n + i) = c(i, j);
  }
  const Matrix solution = toDouble(inverse(bordered) * rhs);
  return {solution.data(), solution.data() + n};
}

TEST(SystemOnRanks, HasTheMinimiserOfTheBlockPath) {
  for (unsigned seed = 100; seed < 125; ++seed) {
    const RandomProblem random(seed);
    const LSCM::Solver solver(world(),
                              random.parameters().set("Scaling", seed % 2 == 0 ? "None" : "Automatic"));
    ASSERT_THAT(dense(*solver.solve(random.problem()).coefficients()),
                testing::Pointwise(testing::DoubleNear(1e-8), minimiser(solver.assemble(random.problem()))))
        << "seed " << seed;
  }
}

TEST(System, HasTheEntriesOfTheFormula) {
  // x' + 2x = 3 with x(0) = 5, N = 1, the midpoint and two intervals of width 4: x = 4 (c0 + tau c1).
  LSCM::Problem problem = LSCM::Problem::linear(
      {"x"}, {0, 8}, {0}, [](auto /*t*/, auto a) { a(0, 0) = 1; }, [](auto /*t*/, auto b) { b(0, 0) = 2; },
      [](auto /*t*/, auto q) { q[0] = 3; });
  const LSCM::System system =
      LSCM::Solver(world(), unscaled(1, 2).set("Collocation Points", 1).set("Condition Weight", 9))
          .assemble(problem.fix("x", 0, 5));
  const Matrix a = dense(*system.matrix());
  const Matrix c = dense(*system.constraints());
  EXPECT_THAT(std::vector<double>(a.data(), a.data() + 12),
              testing::ElementsAre(16, 0, 12, 10, 0, 0, 0, 16, 0, 0, 10, 0));
  EXPECT_THAT(std::vector<double>(c.data(), c.data() + 4), testing::ElementsAre(8, 8, -8, 0));
  EXPECT_THAT(dense(*system.rightHandSide()), testing::ElementsAre(6, 6, 15));
}

TEST(SystemOnRanks, IsFactoredOnceForSeveralRightHandSides) {
  const Paper::Example example = Paper::campbellMoore(5);
  const LSCM::System system = LSCM::Solver(world(), unscaled(5, 80)).assemble(example.problem);
  LSCM::MultiVector r(system.matrix()->getRangeMap(), 2);
  r.getVectorNonConst(0)->update(-3, *system.rightHandSide(), 0);
  r.getVectorNonConst(1)->update(1, *system.rightHandSide(), 0);
  LSCM::MultiVector c(system.matrix()->getDomainMap(), 2);
  LSCM::LinearSolver solver(system);
  for (int repeat = 0; repeat < 2; ++repeat) {
    ASSERT_EQ(solver.solve(r, c).status, LSCM::Status::Solved);
    c.getVectorNonConst(0)->scale(-1.0 / 3);
    for (int column = 0; column < 2; ++column)
      EXPECT_NEAR(system.solution(*c.getVector(column)).errors(example.exact).h1, 9.02e-7, 1e-8);
  }
  EXPECT_THAT([&] { solver.solve(c, c); }, Refuses<std::invalid_argument>("3280", "3364"));
}

}  // namespace
