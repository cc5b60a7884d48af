// What a coarse mesh hides from the error estimate: faint growth, pulses, layers, and fast resonances.

#include <cmath>

#include "command/Tools.hpp"

using namespace Support;
using LSCM::Status;

namespace {

LSCM::Solution solveScalar(const std::string& end, const std::string& equation, const std::string& conditions,
                           double tolerance = 1e-8) {
  const LSCM::Command::Job job = jobOf("interval: [0, " + end + "]\nvariables: [x]\nequations: [\"" +
                                       equation + "\"]\nconditions: [" + conditions + "]\n");
  return solve(job.problem, ParameterList().set("Tolerance", tolerance));
}

void expectValue(const LSCM::Solution& solution, double t, double right, double tolerance = 1e-8) {
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_NEAR(solution.sample({t})[0].x[0], right, tolerance * (1 + std::abs(right)));
}

TEST(HiddenOnRanks, GrowthFromBelowTheToleranceIsFollowed) {
  expectValue(solveScalar("40", "x' = x", "x(0) = 1e-12"), 40, 1e-12 * std::exp(40));
  expectValue(solveScalar("40", "x' = x*(1 - x)", "x(0) = 1e-12"), 40, 1 / (1 + (1e12 - 1) * std::exp(-40)));
  expectValue(solveScalar("20", "x' = (t - 10)*x", "x(0) = 1"), 20, 1);
}

TEST(Hidden, AnUnstableModeIsNotDamped) {
  const LSCM::Solution solution = solveScalar("1", "x' = 50*(x - cos(t)) - sin(t)", "x(0) = 1 + 1e-10");
  EXPECT_NEAR(solution("x", 1) / (1e-10 * std::exp(50)), 1, 1e-5);
  const LSCM::Solution loose = solveScalar("5", "x' = 30*(x - cos(t)) - sin(t)", "x(0) = 1 + 1e-7", 1e-3);
  EXPECT_TRUE(loose.status() != Status::Solved || std::abs(loose("x", 5) / (1e-7 * std::exp(150)) - 1) < 1e-3)
      << loose.report();
}

TEST(Hidden, ARunThatCannotBeRepeatedWarnsOfGrowth) {
  LSCM::Monitor monitor;
  monitor.step = [](const LSCM::Solution& /*step*/) { return true; };
  const LSCM::Command::Job job = jobOf(
      "interval: [0, 5]\nvariables: [x]\nequations: [x' = 30*(x - cos(t)) - sin(t)]\n"
      "conditions: [x(0) = 1 + 1e-13]\nsolver: {Tolerance: 1e-3}\n");
  EXPECT_THAT(LSCM::Solver(world()).solve(job.problem, monitor).report().warnings,
              testing::Contains(testing::HasSubstr("growing mode")));
}

TEST(Hidden, APulseInASurplusEquationIsAContradiction) {
  const LSCM::Command::Job job = jobOf(
      "interval: [0, 10]\nvariables: [x, y]\nconditions: [x(0) = 1]\n"
      "equations: [x' = -x, y' = x, x + y = 1 + 0.1*exp(-((t - 3.3)/0.03)^2)]\n");
  EXPECT_EQ(solve(job.problem, ParameterList().set("Tolerance", 1e-3)).status(), Status::Inconsistent);
}

TEST(Hidden, ATermInAConditionIsTakenAtTheTimeOfItsVariables) {
  // x = exp(667 (t / 0.57 - 1)), and an error of its last value returns in x' a million times.
  const LSCM::Solution steep =
      solve(jobOf("interval: [0, 0.57]\nvariables: [x]\nlet: {u: exp(667*(t/0.57 - 1)), k: 667/0.57}\n"
                  "equations: [x'' = k^2*u + 1e14*(x - u)]\nconditions: [x(0) = u(0), x(0.57) = u(0.57)]\n")
                .problem,
            ParameterList().set("Tolerance", 1e-10));
  ASSERT_EQ(steep.status(), Status::Solved) << steep.report();
  EXPECT_NEAR(steep("x'", 0.57) / (667 / 0.57), 1, 1e-10);
  const LSCM::Command::Job step = jobOf(
      "interval: [0, 1]\nvariables: [x]\nlet: {u: 'if(t >= 0.3, 1, 0)'}\n"
      "equations: [x' = 0]\nconditions: [x(0.3) = u(0.3)]\n");
  expectValue(solve(step.problem), 1, 1);
}

TEST(HiddenOnRanks, AGrowthRateMayBeTheReciprocalOfTheInterval) {
  // x = 2 exp(t / end)
  for (const std::string end : {"1", "0.25", "10"}) {
    const LSCM::Command::Job job =
        jobOf("parameters: {T: " + end +
              "}\ninterval: [0, T]\nvariables: [x, r]\nequations: [x' = r*x, r' = 0]\n"
              "conditions: [x(0)*x(T) = 4*exp(1), T*x'(0.3*T) = x(0.3*T)]\nguess: {x: 1}\n");
    expectValue(solve(job.problem), 0, 2);
  }
}

TEST(HiddenOnRanks, APulseBetweenTheNodesIsFound) {
  expectValue(solveScalar("10", "x' = -x + if(3 < t < 3.5, 1, 0)", "x(0) = 0"), 3.5, 1 - std::exp(-0.5));
  const std::string pulse = "x' = exp(-((t - 3.3)/0.01)^2)/0.01";
  expectValue(solveScalar("10", pulse, "x(0) = 0"), 10, std::sqrt(M_PI));
  expectValue(solveScalar("10", pulse, "x(10) = 0"), 0, -std::sqrt(M_PI));
}

TEST(HiddenOnRanks, AThinLayerIsResolvedAtAnyTolerance) {
  for (const double tolerance : {1e-4, 1e-8}) {
    const LSCM::Solution solution = solveScalar("1", "1e-7*x'' + x' = 0", "x(0) = 0, x(1) = 1", tolerance);
    expectValue(solution, 1e-7, 1 - std::exp(-1), 10 * tolerance);
    expectValue(solution, 0.1, 1, 10 * tolerance);
  }
}

TEST(HiddenOnRanks, AFaintTailDoesNotEndAProblemWithoutFreedom) {
  const LSCM::Command::Job job =
      jobOf("interval: [0, 10]\nvariables: [x, y]\nequations: [x' = y, x = exp(-((t - 6.3)/0.02)^2)]\n");
  const LSCM::Solution solution = solve(job.problem, ParameterList().set("Degree", 5));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_NEAR(solution("y", 6.32), -100 / M_E, 1e-6);
}

TEST(Hidden, AResonanceOfAHighModeIsUnderdetermined) {
  for (const std::string mode : {"6", "9", "20", "50"})
    EXPECT_EQ(solveScalar("pi", "x'' + " + mode + "^2*x = 0", "x(0) = 0, x(pi) = 0").status(),
              Status::Underdetermined)
        << mode;
}

}  // namespace
