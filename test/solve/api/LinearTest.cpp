#include <cmath>

#include "paper/Problems.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Status;

namespace {

const auto nothing = [](auto /*t*/, auto /*out*/) {};
const auto one = [](auto /*t*/, auto matrix) { matrix(0, 0) = 1; };

Problem growth(double end) {
  return Problem::linear(
             {"x"}, {0, end}, {0}, one, [](auto /*t*/, auto b) { b(0, 0) = -1; }, nothing)
      .fix("x", 0, 1);
}

TEST(Linear, ConvergesWithTheOrderOfTheTheory) {
  for (const auto& [example, index] : {std::pair(Paper::campbellMoore(1), 3),
                                       std::pair(Paper::indexThree(), 3), std::pair(Paper::indexFour(), 4)}) {
    for (const int degree : {4, 5}) {
      for (const char* scaling : {"None", "Automatic"}) {
        const auto error = [&, example = example](int intervals) {
          const ParameterList parameters =
              fixed(degree, intervals).set("Scaling", scaling).set("Refinement", "Extended");
          return solve(example.problem, parameters).errors(example.exact).h1;
        };
        const double order = std::log2(error(20) / error(40));
        EXPECT_GT(order, degree - index + 1 - 0.1) << index << ' ' << degree << ' ' << scaling;
        EXPECT_LT(order, degree + 0.1);
      }
    }
  }
}

TEST(LinearOnRanks, IsExactForPolynomials) {
  // z is algebraic and comes first; y and x are differentiated, in that order. x = t^4, y = x', z = y' + t x.
  const auto a = [](auto /*t*/, auto A) { A(0, 1) = A(1, 0) = 1; };
  const auto b = [](auto t, auto B) {
    B(0, 2) = B(1, 0) = -1;
    B(1, 1) = t;
    B(2, 1) = 1;
  };
  const Problem problem =
      Problem::linear({"z", "x", "y"}, {-1, 2}, {2, 1}, a, b, [](auto t, auto q) { q[2] = std::pow(t, 4); });
  for (const char* nodes : {"Gauss", "Radau", "Lobatto"}) {
    for (const char* functional : {"Interpolation", "Quadrature", "Collocation"}) {
      ParameterList parameters;
      parameters.set("Degree", 6).set("Mesh", Teuchos::Array<double>(std::vector<double>{-1, -0.7, 0.5, 2}));
      const LSCM::Solution solution =
          solve(problem, parameters.set("Nodes", nodes).set("Functional", functional));
      for (const LSCM::State& s : solution.sample({-1, -0.7, 0.1, 2})) {
        const double t = s.t;
        EXPECT_THAT(s.x,
                    testing::Pointwise(testing::DoubleNear(1e-10),
                                       {12 * t * t + std::pow(t, 5), std::pow(t, 4), 4 * std::pow(t, 3)}));
        EXPECT_THAT(s.dx, testing::Pointwise(testing::DoubleNear(1e-8),
                                             {24 * t + 5 * std::pow(t, 4), 4 * std::pow(t, 3), 12 * t * t}));
      }
    }
  }
}

TEST(LinearOnRanks, NeedsNoDifferentiatedUnknownAndNoAlgebraicOne) {
  const Problem algebraic =
      Problem::linear({"x"}, {0, 1}, {}, nothing, one, [](auto t, auto q) { q[0] = std::exp(t); });
  for (const int intervals : {1, 6}) {
    for (const Problem& problem : {algebraic, growth(1)})
      EXPECT_NEAR(solve(problem, fixed(14, intervals)).sample({0.6})[0].x[0], std::exp(0.6), 1e-14);
  }
}

TEST(Linear, CollocatesClassicallyAtIndexOne) {
  // One midpoint per interval is the implicit midpoint rule.
  EXPECT_NEAR(solve(growth(1), fixed(1, 2).set("Collocation Points", 1))("x", 1), 25.0 / 9, 1e-14);
}

TEST(Linear, MeasuresErrorsInThreeNorms) {
  const LSCM::Errors errors = solve(growth(1), fixed(14, 2)).errors([](auto t, auto x, auto dx) {
    x[0] = std::exp(t) + t;
    dx[0] = std::exp(t) + 1;
  });
  EXPECT_NEAR(errors.max, 1, 1e-13);
  EXPECT_NEAR(errors.l2, std::sqrt(1.0 / 3), 1e-13);
  EXPECT_NEAR(errors.h1, std::sqrt(4.0 / 3), 1e-13);
}

TEST(LinearOnRanks, ScalingKeepsAConditionThatGrowthWouldOutweigh) {
  EXPECT_NEAR(solve(growth(20), fixed(6, 40)).sample({20})[0].x[0] / std::exp(20), 1, 1e-8);
  EXPECT_NEAR(solve(growth(50), fixed(6, 100)).sample({50})[0].x[0] / std::exp(50), 1, 1e-8);
  EXPECT_NEAR(solve(growth(50), fixed(12, 100)).sample({50})[0].x[0] / std::exp(50), 1, 1e-12);
  const LSCM::Report report = solve(growth(50), unscaled(6, 100)).report();
  EXPECT_EQ(report.status, Status::Inaccurate);
  EXPECT_THAT(report.message, testing::HasSubstr("x(0) = 1"));
}

TEST(LinearOnRanks, ReportsSizesAndWork) {
  const LSCM::Report report = solve(Paper::campbellMoore(5).problem, fixed(5, 80)).report();
  EXPECT_EQ(report.status, Status::Solved);
  EXPECT_EQ(report.rows, 3364);
  EXPECT_EQ(report.columns, 3280);
  EXPECT_EQ(report.factorisations, 1);
  EXPECT_EQ(report.reached, 5);
  EXPECT_THAT(report.message, testing::HasSubstr("not estimated"));
}

TEST(Linear, SolvesAHundredThousandIntervals) {
  const Paper::Example example = Paper::campbellMoore(5000);
  const LSCM::Solution solution = solve(example.problem, fixed(5, 100000));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_NEAR(solution("x1", 5000), std::sin(5000), 1e-5);
  EXPECT_NEAR(solution("x7", 4999.99), -std::sin(4999.99) / 5, 1e-5);
}

TEST(LinearOnRanks, ReportsAnOverflowAsAStatus) {
  // The coefficients are finite, but the third unknown is near 1e300.
  const auto b = [](auto /*t*/, auto B) {
    B(0, 0) = B(1, 1) = B(2, 2) = 1;
    B(1, 0) = B(2, 1) = 1e100;
  };
  const auto q = [](auto t, auto values) { values[0] = 1e100 * std::exp(t); };
  const LSCM::Problem problem = LSCM::Problem::linear(
      {"x", "y", "z"}, {0, 1}, {}, [](auto /*t*/, auto /*A*/) {}, b, q);
  const LSCM::Report report = solve(problem, fixed(4, 3).set("Checks", false)).report();
  EXPECT_EQ(report.status, LSCM::Status::Singular);
  EXPECT_THAT(report.message, testing::HasSubstr("overflows"));
}

TEST(Linear, EndsAMarchThatOutgrowsTheRangeOfNumbers) {
  const auto a = [](auto /*t*/, auto A) { A(0, 0) = 1; };
  const auto b = [](auto /*t*/, auto B) { B(0, 0) = -1; };
  LSCM::Problem problem = LSCM::Problem::linear({"x"}, {0, 800}, {0}, a, b, [](auto /*t*/, auto /*q*/) {});
  const LSCM::Solution solution = solve(problem.fix("x", 0, 1), ParameterList());
  EXPECT_EQ(solution.status(), LSCM::Status::Singular) << solution.report();
  EXPECT_NEAR(solution("x", 345) / std::exp(345), 1, 1e-8);
}

}  // namespace
