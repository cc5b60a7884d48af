#include <cmath>

#include "application/Evaluator.hpp"
#include "support/Support.hpp"

using namespace Support;
using Application::Values;
using LSCM::Problem;
using LSCM::Status;
using testing::HasSubstr;

namespace {

Problem problemOf(const Values& initial, const Application::Equation& equation) {
  return LSCM::makeProblem(Teuchos::rcp(new Application::Evaluator(world(), initial, equation)), {0, 0.5});
}

/// Two bobs of masses 1 and 3 on rods of length 1, without gravity. The unknowns are the positions of both,
/// then the velocities, then the tensions.
double chain(int i, double /*t*/, const Values& x, const Values& dx, double alpha, double beta, Values& row) {
  const Values outer{x[2] - x[0], x[3] - x[1]};
  if (i < 4) {
    row[i] = alpha;
    row[i + 4] = -beta;
    return dx[i] - x[i + 4];
  }
  if (i == 8) {
    for (const int c : {0, 1}) row[c] = 2 * beta * x[c];
    return x[0] * x[0] + x[1] * x[1] - 1;
  }
  if (i == 9) {
    for (const int c : {0, 1}) row[c] = -(row[c + 2] = 2 * beta * outer[c]);
    return outer[0] * outer[0] + outer[1] * outer[1] - 1;
  }
  const int c = i % 2;
  const double mass = i < 6 ? 1 : 3;
  const double sign = i < 6 ? -1 : 1;
  row[i] = alpha * mass;
  row[c] = -(row[c + 2] = beta * sign * x[9]);
  row[9] = beta * sign * outer[c];
  if (i < 6) {
    row[c] += beta * x[8];
    row[8] = beta * x[c];
  }
  return mass * dx[i] + sign * x[9] * outer[c] + (i < 6 ? x[8] * x[c] : 0);
}

/// Capacitances 1 and 3 in parallel, with a resistor across them.
double capacitors(int i, double /*t*/, const Values& x, const Values& dx, double alpha, double beta,
                  Values& row) {
  row = i == 0 ? Values{alpha + beta, 3 * alpha} : Values{beta, -beta};
  return i == 0 ? dx[0] + 3 * dx[1] + x[0] : x[0] - x[1];
}

/// The first unknowns start from these values, in every way of solving.
void expectStart(const Problem& problem, const Values& expected, bool warns = true) {
  const auto check = [&](const char* way, const LSCM::Report& report, Values x) {
    EXPECT_EQ(report.status, Status::Solved) << way << ": " << report;
    x.resize(expected.size());
    EXPECT_THAT(x, testing::Pointwise(testing::DoubleNear(1e-7), expected)) << way;
    EXPECT_EQ(report.warnings.size(), warns ? 1U : 0U) << way << ": " << report;
    EXPECT_THAT(report.warnings, testing::Each(HasSubstr("The initial vector is not consistent"))) << way;
  };
  for (const auto& [way, parameters] : {std::pair("adaptive", ParameterList()), {"fixed", fixed(12, 4)}}) {
    const LSCM::Solution solution = solve(problem, parameters);
    check(way, solution.report(), solution.exists() ? solution.at(0).x : Values());
  }
  const LSCM::Analysis analysis = LSCM::Solver(world()).analyze(problem);
  check("analysis", analysis.report, analysis.initial ? analysis.initial->x : Values());
  LSCM::Integrator integrator(world(), problem);
  integrator.advanceTo(1e-10);
  check("integrator", integrator.report(), integrator.state().x);
}

TEST(ImpulsiveStartOnRanks, StopsAPendulumsMotionAlongItsRod) {
  expectStart(problemOf({0.6, -0.8, 0.3, -0.4, 0}, Application::pendulum), {0.6, -0.8, 0, 0});
}

TEST(ImpulsiveStart, KeepsTheMotionAcrossTheRod) {
  expectStart(problemOf({0.6, -0.8, 0.8 + 0.3, 0.6 - 0.4, 0}, Application::pendulum), {0.6, -0.8, 0.8, 0.6});
}

TEST(ImpulsiveStart, ProjectsAPositionAlongTheRod) {
  // At the largest radius, neither coordinate fits on the circle.
  for (const double r : {0.8, 1.0001, 1.1, 2.0})
    expectStart(problemOf({0.6 * r, -0.8 * r, 0.8, 0.6, 0}, Application::pendulum), {0.6, -0.8, 0.8, 0.6});
}

TEST(ImpulsiveStart, LeavesAConsistentVectorAlone) {
  expectStart(problemOf({0.6, -0.8, 0.8, 0.6, 0}, Application::pendulum), {0.6, -0.8, 0.8, 0.6}, false);
}

// The rods lie along a = (0.6, -0.8) and b = (0, -1). Impulses p and q in them change the velocities by
// p a - q b and q b / 3. With p = 1 and q = 1.5 that is (0.6, 0.7) and (0, -0.5).
TEST(ImpulsiveStart, WeighsTheVelocitiesOfAChainByItsMasses) {
  expectStart(problemOf({0.6, -0.8, 0.6, -1.8, 0.8 + 0.6, 0.6 + 0.7, 2, 0.6 - 0.5, 0, 0}, chain),
              {0.6, -0.8, 0.6, -1.8, 0.8, 0.6, 2, 0.6});
}

// A tenth of those changes, now in the positions too.
TEST(ImpulsiveStart, MovesAChainToTheNearestPositionInTheNormOfItsMasses) {
  expectStart(problemOf({0.66, -0.73, 0.6, -1.85, 1.4, 1.3, 2, 0.1, 0, 0}, chain),
              {0.6, -0.8, 0.6, -1.8, 0.8, 0.6, 2, 0.6});
}

TEST(ImpulsiveStartOnRanks, ConservesTheChargeOfCapacitorsInParallel) {
  expectStart(problemOf({5, 1}, capacitors), {2, 2});
  EXPECT_NEAR(solve(problemOf({5, 1}, capacitors))("x[0]", 0.25), 2 * std::exp(-0.25 / 4), 1e-7);
}

TEST(ImpulsiveStart, RepairsOnAFixedMeshWhatIsTooSmallToTellFromItsError) {
  EXPECT_NEAR(solve(problemOf({1.004, 1}, capacitors), fixed(8, 2))("x[0]", 0), 1.001, 1e-9);
}

TEST(ImpulsiveStart, GivesWayToTheUsersConditions) {
  expectStart(problemOf({5, 1}, capacitors).fix("x[1]", 0, 7).keepInitialValues(), {7, 7});
  expectStart(problemOf({5, 1}, capacitors).linearCondition({{"x[0]", 0, true}}, {1}, -1).keepInitialValues(),
              {4, 4});
  expectStart(
      problemOf({0.1, -0.9, 1.1, 0.2, 0}, Application::pendulum).fix("x[0]", 0, 0.6).keepInitialValues(),
      {0.6, -0.8, 0.8, 0.6});
  // The inner bob's velocity is then fixed, and the outer one keeps its own across its rod.
  expectStart(
      problemOf({0.6, -0.8, 0.6, -1.8, 0, 0, 2, 5, 0, 0}, chain).fix("x[4]", 0, 0.8).keepInitialValues(),
      {0.6, -0.8, 0.6, -1.8, 0.8, 0.6, 2, 0.6});
}

}  // namespace
