#include "solve/square/RadauRule.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Status;

namespace {

/// They have as many rows as columns, but for the conditions.
bool tookSquareSteps(const LSCM::Solution& solution) {
  const LSCM::Report& report = solution.report();
  return report.rows <
         static_cast<long long>(solution.names().size()) * report.intervals * (report.degree + 1);
}

TEST(RadauRule, HasTheEigenvaluesOfItsPadeApproximation) {
  // The denominator of the approximation with degrees s - 1 and s is 1 - s z / (2 s - 1) + ..., so that is
  // the sum of the reciprocals of its zeros.
  for (const auto& [s, width] : {std::pair(7, 8), std::pair(8, 8), std::pair(11, 12), std::pair(12, 12)}) {
    const std::vector<double>& shifts = LSCM::Details::RadauRule::of(s, width).shifts;
    double sum = 0;
    for (int lane = 0; 2 * lane < s; ++lane) {
      const std::complex<double> z(shifts[lane / 4 * 8 + lane % 4], shifts[lane / 4 * 8 + lane % 4 + 4]);
      sum += (z.imag() == 0 ? 1 : 2) * (1.0 / z).real();
    }
    EXPECT_NEAR(sum, s / (2.0 * s - 1), 1e-9);
  }
}

TEST(SquareStepsOnRanks, MeetTheToleranceAtIndexZeroToThree) {
  const auto exact = [](auto t, auto x, auto /*dx*/) {
    x[0] = cos(t);
    x[1] = -sin(t);
    x[2] = -cos(t);
  };
  for (int index = 0; index <= 3; ++index) {
    Problem problem({"x", "v", "a"}, {0, 20}, [index](auto t, auto x, auto dx, auto f) {
      f[0] = dx[0] - x[1];
      f[1] = dx[1] - x[2];
      const auto miss = x[std::min(2, 3 - index)] - (index == 3 ? cos(t) : index == 2 ? -sin(t) : -cos(t));
      f[2] = index == 0 ? dx[2] + x[1] + 1e6 * (miss + miss * miss * miss) : miss + miss * miss * miss;
    });
    problem.guess("x", 1).guess("a", -1);
    if (index < 3) problem.fix("x", 0, 1);
    if (index < 2) problem.fix("v", 0, 0);
    if (index < 1) problem.fix("a", 0, -1);
    for (const double tolerance : {1e-3, 1e-5, 1e-7}) {
      const LSCM::Solution solution = solve(problem, ParameterList().set("Tolerance", tolerance));
      ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
      EXPECT_TRUE(tookSquareSteps(solution)) << index << solution.report();
      EXPECT_EQ(solution.report().index, index);
      EXPECT_LE(trueError(solution, exact), *solution.report().errorEstimate) << index << solution.report();
    }
    EXPECT_FALSE(tookSquareSteps(solve(problem, ParameterList().set("Linear Solver", "Block QR"))));
  }
}

TEST(SquareStepsOnRanks, GoToAMonitorThatCanRestart) {
  Problem problem({"x"}, {0, 10}, [](auto t, auto x, auto dx, auto f) { f[0] = dx[0] - cos(t) * x[0]; });
  double reached = 0;
  LSCM::Monitor monitor;
  monitor.restart = [&] { reached = 0; };
  monitor.step = [&](const LSCM::Solution& step) {
    EXPECT_EQ(step.mesh().front(), std::exchange(reached, step.mesh().back()));
    EXPECT_NEAR(step("x", reached), std::exp(std::sin(reached)), 1e-8);
    return reached < 5;
  };
  const LSCM::Solution solution = LSCM::Solver(world()).solve(problem.fix("x", 0, 1), monitor);
  EXPECT_EQ(solution.status(), Status::Solved);
  EXPECT_TRUE(tookSquareSteps(solution));
  EXPECT_EQ(solution.report().reached, reached);
  EXPECT_LT(reached, 10);
}

TEST(SquareSteps, DoNotLoseASolutionThatDecaysAndComesBack) {
  for (const double k : {60, 120, 180, 300, 600}) {
    for (const double tolerance : {1e-2, 1e-3, 1e-7}) {
      Problem problem({"x"}, {0, 2},
                      [k](auto t, auto x, auto dx, auto f) { f[0] = dx[0] - k * (t - 1) * x[0]; });
      const LSCM::Solution solution =
          solve(problem.fix("x", 0, 1), ParameterList().set("Tolerance", tolerance));
      const bool isSure = solution.status() == Status::Solved && solution.report().warnings.empty();
      EXPECT_TRUE(!isSure || std::abs(solution("x", 2) - 1) <= 2 * tolerance) << k << solution.report();
    }
  }
}

TEST(SquareSteps, SeeALayerBeforeTheirFirstNodeAndAWeakPole) {
  const ParameterList loose = ParameterList().set("Tolerance", 1e-4);
  for (const double rate : {1e3, 1e5, 1e8}) {
    Problem layer({"x", "z"}, {0, 1}, [rate](auto t, auto x, auto dx, auto f) {
      f[0] = dx[0] + x[0];
      f[1] = x[1] - x[0] - 0.01 * exp(-rate * t);
    });
    EXPECT_NEAR(solve(layer.fix("x", 0, 1), loose)("z", 1 / rate),
                std::exp(-1 / rate) + 0.01 * std::exp(-1.0), 2e-4);
  }
  // It gets no further than x = 1.
  Problem pole({"x"}, {0, 2},
               [](auto /*t*/, auto x, auto dx, auto f) { f[0] = dx[0] + 1 + 1e-4 / (x[0] - 1); });
  EXPECT_NE(solve(pole.fix("x", 0, 2), ParameterList(loose).set("Time Limit", 2.0)).status(), Status::Solved);
}

TEST(SquareSteps, SeeAPulseAndAHiddenGrowth) {
  Problem pulse({"y"}, {0, 10}, [](auto t, auto /*x*/, auto dx, auto f) {
    f[0] = dx[0] - 100 * exp(-1e4 * (t - 6.1) * (t - 6.1));
  });
  EXPECT_NEAR(solve(pulse.fix("y", 0, 0))("y", 10), std::sqrt(std::acos(-1.0)), 1e-8);
  // A spiral that grows from far below the tolerance.
  Problem spiral({"x", "y"}, {0, 40}, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[0] + x[1];
    f[1] = dx[1] - x[1] - x[0];
  });
  const LSCM::Solution solution =
      solve(spiral.fix("x", 0, 1e-17).fix("y", 0, 0), ParameterList().set("Tolerance", 1e-4));
  EXPECT_NEAR(solution("x", 40), 1e-17 * std::exp(40.0) * std::cos(40.0), 3e-4);
}

}  // namespace
