// Each option acts, or the user is told that it cannot.

#include <cmath>
#include <thread>

#include "application/Stokes.hpp"
#include "support/Pendulum.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Status;
using testing::Contains;
using testing::HasSubstr;

namespace {

/// x = sin t on [0, 10], from a second condition at this time.
Problem oscillator(double second) {
  Problem problem({"x", "v"}, {0, 10}, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] + x[0];
  });
  return problem.fix("x", 0, 0).fix("v", second, std::cos(second));
}

TEST(OptionsOnRanks, MaximumStepBoundsStepsAndMeshes) {
  for (const double second : {0.0, 10.0}) {
    const LSCM::Solution solution = solve(oscillator(second), ParameterList().set("Maximum Step", 0.1));
    ASSERT_EQ(solution.status(), Status::Solved);
    EXPECT_LE(solution.report().intervals, 101);
    for (std::size_t i = 1; i < solution.mesh().size(); ++i)
      EXPECT_LE(solution.mesh()[i] - solution.mesh()[i - 1], 0.1 + 1e-13);
    EXPECT_NEAR(solution.sample({7})[0].x[0], std::sin(7), 1e-8);
  }
  EXPECT_THAT([] { solve(oscillator(0), fixed(5, 10).set("Maximum Step", 0.5)); },
              Refuses<std::invalid_argument>("length 1", "\"Maximum Step\" is 0.5"));
  EXPECT_THAT([] { solve(oscillator(10), ParameterList().set("Maximum Step", 1e-12)); },
              Refuses<std::invalid_argument>("Maximum Intervals"));
}

TEST(Options, MaximumStepFindsANarrowPulseAndKeepsAHighIndexAccurate) {
  Problem pulse({"x"}, {0, 10}, [](auto t, auto /*x*/, auto dx, auto f) {
    f[0] = dx[0] - std::exp(-std::pow((t - 3.3) / 5e-4, 2)) / 5e-4;
  });
  EXPECT_NEAR(solve(pulse.fix("x", 0, 0), ParameterList().set("Maximum Step", 5e-3))("x", 10),
              std::sqrt(M_PI), 1e-7);

  const double force = 0;
  const LSCM::Solution solution =
      solve(forcedPendulum(force, {0, 1}), ParameterList().set("Maximum Step", 1e-3));
  PendulumByAngle right;
  right.advanceTo(0.9004, force);
  EXPECT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_LT(right.errorOf(solution.at(0.9004), force), 1e-8);
}

TEST(Options, BoundedStepsMayEndJustBeforeAJump) {
  Problem problem({"x"}, {0, 6},
                  [](auto t, auto x, auto dx, auto f) { f[0] = dx[0] + x[0] - (t > 5 ? 1 : 0); });
  for (const double step : {0.1, 0.05, 0.02, 0.01, 0.002, 0.001}) {
    const LSCM::Solution solution =
        solve(Problem(problem).fix("x", 0, 0), ParameterList().set("Maximum Step", step));
    ASSERT_EQ(solution.status(), Status::Solved) << step << solution.report();
    EXPECT_NEAR(solution("x", 6), 1 - 1 / M_E, 1e-8);
  }
}

TEST(Options, InitialStepIsTheFirstStep) {
  EXPECT_EQ(solve(oscillator(0), ParameterList().set("Initial Step", 0.03)).mesh()[1], 0.03);
  EXPECT_THAT([] { solve(oscillator(0), ParameterList().set("Initial Step", 2).set("Maximum Step", 1)); },
              Refuses<std::invalid_argument>("Initial Step", "Maximum Step"));
}

TEST(OptionsOnRanks, TimeLimitEndsARunWithWhatItHas) {
  // The run would take hours, and only one rank has a clock that matters.
  const double force = 0;
  const ParameterList limit =
      ParameterList().set("Time Limit", 0.3).set("Maximum Intervals", 2000000000).set("Initial Step", 0.1);
  const LSCM::Solution solution = solve(forcedPendulum(force, {0, 1e7}), limit);
  EXPECT_EQ(solution.status(), Status::NotConverged);
  EXPECT_THAT(solution.report().message, HasSubstr("Time Limit"));
  if (solution.exists()) {
    EXPECT_NEAR(solution.sample({*solution.report().reached})[0].t, solution.mesh().back(), 0);
    EXPECT_NEAR(solution("x", 0), 1, 1e-8);
  }

  LSCM::Integrator integrator(world(), forcedPendulum(force, {0, 1}),
                              ParameterList(limit).set("Time Limit", 0.05));
  EXPECT_EQ(integrator.advanceTo(1e7), Status::NotConverged);
  EXPECT_THAT(integrator.report().message, HasSubstr("Time Limit"));

  const LSCM::Report mesh = solve(oscillator(10), ParameterList().set("Time Limit", 1e-9)).report();
  EXPECT_EQ(mesh.status, Status::NotConverged);
  EXPECT_THAT(mesh.message, HasSubstr("Time Limit"));
}

TEST(Options, OneThatCannotActDrawsAWarning) {
  const auto warnings = [](double second, const ParameterList& parameters) {
    return solve(oscillator(second), parameters).report().warnings;
  };
  EXPECT_THAT(warnings(0, ParameterList().set("Scaling", "None")), Contains(HasSubstr("Scaling = None")));
  EXPECT_THAT(warnings(10, ParameterList().set("Scaling", "None")), testing::IsEmpty());
  EXPECT_THAT(warnings(10, ParameterList().set("Initial Step", 1)), Contains(HasSubstr("Initial Step")));
  EXPECT_THAT(warnings(0, ParameterList().set("Maximum Corrections", 3)), Contains(HasSubstr("deferred")));
  EXPECT_THAT(warnings(0, ParameterList().set("Maximum LSQR Iterations", 3)), Contains(HasSubstr("LSQR")));
  ParameterList tolerances = ParameterList().set("Tolerance", 1e-9).set("Relative Tolerance", 1e-3);
  EXPECT_THAT(warnings(0, tolerances), testing::IsEmpty());
  EXPECT_THAT(warnings(0, tolerances.set("Absolute Tolerance", 1e-3)),
              Contains(HasSubstr("Tolerance has no effect")));
  EXPECT_THAT(warnings(0, fixed(5, 9).set("Error Estimate", "Local")), Contains(HasSubstr("Error Estimate")));
  EXPECT_THAT(LSCM::Integrator(world(), oscillator(0), ParameterList().set("Linear Solver", "Elimination"))
                  .report()
                  .warnings,
              Contains(HasSubstr("block QR")));
  EXPECT_THAT(solve(LSCM::makeProblem(Application::Stokes(world(), 3).dae(), {0, 1}),
                    fixed(3, 2).set("Refinement", "Extended"))
                  .report()
                  .warnings,
              Contains(HasSubstr("Refinement = Extended")));
}

TEST(OptionsOnRanks, AnInitialValueSolutionIsWholeOnEveryRank) {
  const auto a = [](auto /*t*/, auto matrix) { matrix(0, 0) = 1; };
  const auto b = [](auto /*t*/, auto matrix) { matrix(0, 1) = matrix(1, 0) = -1; };
  const auto q = [](auto t, auto values) { values[1] = -std::sin(t); };
  const Problem withoutFreedom = Problem::linear({"x", "v"}, {0, 10}, {0}, a, b, q);
  // The last tolerance is out of reach, so that all intervals are solved at once after the march.
  for (const LSCM::Solution& solution :
       {solve(withoutFreedom), solve(oscillator(0), ParameterList().set("Linear Solver", "Elimination")),
        solve(oscillator(0), ParameterList().set("Tolerance", 1e-17))}) {
    for (const double t : {0.0, 3.0, 7.0, 10.0}) EXPECT_NEAR(solution("x", t), std::sin(t), 2e-8);
    EXPECT_NEAR(solution.sample({7})[0].x[1], std::cos(7), 2e-8);
  }
}

TEST(OptionsOnRanks, FixingOneInitialValueCanKeepTheOthers) {
  // x' = -x, in a small model and a large one.
  for (const int m : {3, 70}) {
    const auto map = Teuchos::rcp(new LSCM::Map(m, 0, world()));
    const auto identity = Teuchos::rcp(new LSCM::CrsMatrix(map, 1));
    for (long long i = 0; i < m; ++i) {
      if (map->isNodeGlobalElement(i))
        identity->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(1.0));
    }
    identity->fillComplete();
    const auto initial = Teuchos::rcp(new LSCM::Vector(map));
    initial->putScalar(2);
    const auto matrix = [identity](double /*t*/) { return identity; };
    Problem problem = LSCM::makeProblem(LSCM::SparseDae{matrix, matrix, nullptr, initial}, {0, 1});
    problem.fix("x[1]", 0, 5);
    EXPECT_NE(solve(problem).status(), Status::Solved);
    const LSCM::Solution solution = solve(problem.keepInitialValues());
    EXPECT_NEAR(solution("x[1]", 1), 5 / M_E, 1e-7);
    EXPECT_NEAR(solution("x[2]", 1), 2 / M_E, 1e-7);

    problem.linearCondition({{"x[0]", 0, true}}, {1}, -7);
    if (m == 3) {
      EXPECT_NEAR(solve(problem)("x[0]", 1), 7 / M_E, 1e-7);
    } else {
      EXPECT_THAT([&] { solve(problem); }, Refuses<std::invalid_argument>("x[0]'(0)", "too large"));
    }
  }
  EXPECT_THAT([] { oscillator(0).keepInitialValues(); }, Refuses<std::logic_error>("application"));
}

TEST(Threads, SolversDoNotMeet) {
  constexpr int count = 4;
  std::vector<LSCM::Solver> solvers;
  std::vector<LSCM::Integrator> integrators;
  const double force = 0;
  for (int i = 0; i < count; ++i) {
    solvers.emplace_back(self(), ParameterList().set("Linear Solver", i < 2 ? "Block QR" : "Elimination"));
    integrators.emplace_back(self(), forcedPendulum(force));
  }
  std::vector<double> values(count);
  std::vector<std::thread> threads;
  threads.reserve(count);
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  for (int i = 0; i < count; ++i) {
    threads.emplace_back([&, i] {
      for (int round = 1; round <= 20; ++round) {
        values[i] = solvers[i].solve(oscillator(10))("x", 7);
        integrators[i].advanceTo(round);
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  EXPECT_EQ(testing::internal::GetCapturedStdout() + testing::internal::GetCapturedStderr(), "");
  EXPECT_THAT(values, testing::Each(testing::DoubleNear(std::sin(7), 1e-8)));
  for (LSCM::Integrator& integrator : integrators) EXPECT_EQ(integrator.state().x, integrators[0].state().x);
}

}  // namespace
