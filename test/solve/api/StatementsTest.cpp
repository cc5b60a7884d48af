// Backward time, bounds, surplus equations, tolerances by name and quadruple precision, stated in C++.

#include <LSCM_Quadruple.hpp>
#include <cmath>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Status;
using testing::HasSubstr;

namespace {

/// Its solution is (sin t, cos t).
LSCM::Problem circle(LSCM::Interval interval) {
  LSCM::Problem problem({"x", "y"}, interval, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] + x[0];
  });
  return problem.fix("x", interval.begin, std::sin(interval.begin))
      .fix("y", interval.begin, std::cos(interval.begin));
}

TEST(StatementsOnRanks, AnIntegratorAndAMonitorGoBackward) {
  LSCM::Integrator integrator(world(), circle({2, -3}));
  ASSERT_EQ(integrator.advanceTo(0.5), Status::Solved);
  ASSERT_EQ(integrator.stopAt(-1), Status::Solved);
  EXPECT_EQ(integrator.time(), -1);
  EXPECT_EQ(integrator.state().t, -1);
  EXPECT_NEAR(integrator.value("x"), std::sin(-1), 1e-8);
  EXPECT_NEAR(integrator.state().dx[0], std::cos(-1), 1e-7);
  EXPECT_THAT([&] { integrator.advanceTo(0); }, Refuses<std::out_of_range>("t = -1", "not later"));

  double reached = 2;
  LSCM::Monitor monitor;
  monitor.step = [&reached](const LSCM::Solution& step) {
    EXPECT_EQ(step.mesh().back(), reached);
    reached = step.mesh().front();
    EXPECT_NEAR(step("x", reached), std::sin(reached), 1e-8);
    return true;
  };
  EXPECT_EQ(LSCM::Solver(world()).solve(circle({2, -3}), monitor).report().reached, -3);
  EXPECT_EQ(reached, -3);

  const LSCM::State initial = *LSCM::Solver(world()).analyze(circle({2, -3})).initial;
  EXPECT_EQ(initial.t, 2);
  EXPECT_NEAR(initial.dx[0], std::cos(2), 1e-8);
}

TEST(StatementsOnRanks, AnInvariantIsKeptOrNamed) {
  const auto with = [](double weight) {
    return circle({0, 10}).addEquation(
        [weight](auto /*t*/, auto x, auto /*dx*/) { return weight * x[0] * x[0] + x[1] * x[1] - 1; },
        "the radius");
  };
  EXPECT_NEAR(solve(with(1))("x", 10), std::sin(10), 1e-8);
  const LSCM::Report report = solve(with(1.01)).report();
  EXPECT_EQ(report.status, Status::Inconsistent);
  EXPECT_THAT(report.message, HasSubstr("the radius"));
  EXPECT_EQ(LSCM::Integrator(world(), with(1)).advanceTo(10), Status::Solved);
  EXPECT_EQ(LSCM::Integrator(world(), with(1.01)).advanceTo(10), Status::Inconsistent);
}

TEST(Statements, AResidualIsNeverEvaluatedBeyondItsBounds) {
  double least = 1;
  LSCM::Problem problem({"c"}, {0, 50}, [&least](auto /*t*/, auto x, auto dx, auto f) {
    if (x[0] < 0) least = -1;
    f[0] = dx[0] + 1e3 * x[0] / (1 + x[0]);
  });
  problem.fix("c", 0, 1).bounds("c", 0, HUGE_VAL);
  const LSCM::Solution solution = solve(problem, ParameterList().set("Tolerance", 1e-4));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_EQ(least, 1);
  // log c + c = 1 - 1000 t.
  EXPECT_NEAR(solution("c", (0.5 + std::log(2)) / 1000), 0.5, 1e-4);
  for (int i = 0; i <= 100; ++i) EXPECT_GE(solution("c", i / 2.0), 0);
  EXPECT_THAT([&] { problem.bounds("c", 1, 0); }, Refuses<std::invalid_argument>("have to rise"));
  LSCM::Integrator integrator(world(), circle({0, 10}).bounds("x", -0.5, 2));
  EXPECT_EQ(integrator.advanceTo(3), Status::Solved);
  EXPECT_EQ(integrator.advanceTo(5), Status::Inconsistent);
}

TEST(Statements, AResidualOptsInToQuadruplePrecision) {
  const auto chain = [](auto t, auto x, auto dx, auto f) {
    using std::exp;
    f[0] = x[0] - exp(t);
    for (int j = 1; j < 7; ++j) f[j] = dx[j - 1] - x[j];
  };
  const std::vector<std::string> names{"a", "b", "c", "d", "e", "f", "g"};
  const LSCM::Solution solution = solve(LSCM::Problem(names, {0, 1}, LSCM::quadrupleModel(7, chain)),
                                        ParameterList().set("Tolerance", 1e-12));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_NEAR(solution("g", 1), M_E, 4e-12);
  const LSCM::Report plain = solve(LSCM::Problem(names, {0, 1}, chain),
                                   ParameterList().set("Tolerance", 1e-12).set("Refinement", "Quadruple"))
                                 .report();
  EXPECT_EQ(plain.status, Status::Inaccurate);
  EXPECT_THAT(plain.warnings, testing::Contains(HasSubstr("quadrupleModel")));
}

}  // namespace
