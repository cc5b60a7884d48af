#include <Tpetra_CrsMatrix.hpp>
#include <cmath>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Status;

namespace {

/// y = x^2 and x' = -y with x(1) = 1/2, so x = 1 / (1 + t).
Problem riccati() {
  Problem problem({"y", "x"}, {0, 2}, [](auto /*t*/, auto x, auto dx, auto f) {
    const auto square = x[1] * x[1];
    f[0] = x[0] - square;
    f[1] = dx[1] + x[0];
  });
  return problem.fix("x", 1, 0.5);
}

double at(const LSCM::Solution& solution, int unknown, double t) {
  return solution.sample({t})[0].x[unknown];
}

TEST(NonlinearOnRanks, ConvergesOnEveryLinearSolver) {
  for (const char* solver : {"Block QR", "Elimination", "Weighting", "Deferred Correction", "LSQR"}) {
    const LSCM::Solution solution = solve(riccati(), fixed(16, 5).set("Linear Solver", solver));
    ASSERT_EQ(solution.status(), Status::Solved) << solver << solution.report();
    EXPECT_NEAR(at(solution, 0, 0), 1, 1e-13) << solver;
    EXPECT_LT(solution.report().factorisations, solution.report().iterations / 2);
  }
}

TEST(Nonlinear, ALinearResidualCostsOneFactorisation) {
  Problem problem({"x", "y", "z"}, {0, 3}, [](auto t, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] - x[2];
    f[2] = x[0] - std::sin(t);
  });
  const LSCM::Solution solution = solve(problem, fixed(14, 4));
  EXPECT_EQ(solution.report().factorisations, 1);
  EXPECT_NEAR(solution("z", 1), -std::sin(1), 1e-11);
  EXPECT_NEAR(solve(problem, fixed(16, 4).set("Refinement", "Extended"))("z", 1), -std::sin(1), 1e-14);
}

TEST(Nonlinear, FindsTheDifferentiatedUnknownsUnlessOverruled) {
  EXPECT_EQ(solve(riccati(), fixed(4, 1)).report().columns, 9);
  EXPECT_EQ(solve(riccati().differentiated({"x", "y"}), fixed(4, 1)).report().columns, 10);
  EXPECT_THAT([] { solve(riccati().differentiated({}), fixed(4, 1)); },
              Refuses<std::invalid_argument>("x'", "algebraic"));
}

TEST(Nonlinear, TakesAndChecksJacobiansWrittenByHand) {
  const auto make = [](double factor) {
    const auto residual = [](double /*t*/, auto x, auto dx, auto f) {
      f[0] = dx[0] + 1e-3 * std::exp(1e3 * x[0]);
    };
    const auto jacobians = [factor](double /*t*/, auto x, auto /*dx*/, auto dfdx, auto dfddx) {
      dfdx(0, 0) = factor * std::exp(1e3 * x[0]);
      dfddx(0, 0) = 1;
    };
    return Problem({"x"}, {0, 1}, residual, jacobians).fix("x", 0, 0);
  };
  EXPECT_THAT(make(1).checkJacobians(0, {1e-3}, {2}), testing::IsEmpty());
  EXPECT_THAT(
      make(1.0001).checkJacobians(0, {1e-3}, {2}),
      testing::ElementsAre(testing::AllOf(testing::HasSubstr("dfdx(0, 0)"), testing::HasSubstr("2.718282"))));
  EXPECT_NEAR(solve(make(1), fixed(14, 3))("x", 1), -1e-3 * std::log(2), 1e-16);
}

/// C v' + G v = 0 with C = G, whose Jacobians have these factors too many.
Problem capacitor(double byValue, double bySlope) {
  constexpr double c = 1e-12;
  return Problem(
      {"v"}, {0, 1}, [](double /*t*/, auto x, auto dx, auto f) { f[0] = c * (dx[0] + x[0]); },
      [=](double /*t*/, auto /*x*/, auto /*dx*/, auto dfdx, auto dfddx) {
        dfdx(0, 0) = c * byValue;
        dfddx(0, 0) = c * bySlope;
      });
}

TEST(NonlinearOnRanks, ReplacesWrongJacobiansWithAWarning) {
  EXPECT_THAT(solve(capacitor(1, 1).fix("v", 0, 1)).report().warnings, testing::IsEmpty());
  const auto warns = testing::ElementsAre(testing::HasSubstr("the derivative by v"));
  for (const auto& [byValue, bySlope] : {std::pair(1.0, 1e12), {1e12, 1}, {1e10, 1e10}, {-1, 1}, {1, 0}}) {
    for (const double t : {0.0, 0.5}) {
      const LSCM::Solution solution = solve(capacitor(byValue, bySlope).fix("v", t, std::exp(-t)));
      EXPECT_EQ(solution.status(), Status::Solved) << solution.report();
      EXPECT_NEAR(at(solution, 0, 1), std::exp(-1), 1e-8);
      EXPECT_THAT(solution.report().warnings, warns);
    }
    LSCM::Integrator integrator(world(), capacitor(byValue, bySlope).fix("v", 0, 1));
    EXPECT_EQ(integrator.advanceTo(1), Status::Solved);
    EXPECT_NEAR(integrator.value("v"), std::exp(-1), 1e-8);
    EXPECT_THAT(integrator.report().warnings, warns);
  }
  Problem watched = capacitor(1, 1e12).fix("v", 0, 1);
  watched.addEvent({"half", [](double, auto x, auto) { return 0.5 - x[0]; }});
  EXPECT_THAT(solve(watched).report().warnings, warns);
  Problem summed = capacitor(1, 1e12).fix("v", 0, 1);
  summed.integral("area", [](auto /*t*/, auto x, auto /*dx*/, auto /*p*/) { return x[0]; });
  EXPECT_NEAR(solve(summed).parameter("area"), 1 - std::exp(-1), 1e-8);
}

TEST(NonlinearOnRanks, ReplacesJacobiansThatAreWrongOnlyAlongTheSolution) {
  // x = t
  Problem problem(
      {"x"}, {0, 1}, [](double t, auto x, auto dx, auto f) { f[0] = dx[0] + x[0] - 1 - t; },
      [](double /*t*/, auto x, auto /*dx*/, auto dfdx, auto dfddx) {
        dfdx(0, 0) = x[0] > 0.5 ? 1e12 : 1;
        dfddx(0, 0) = 1;
      });
  const LSCM::Solution solution = solve(problem.fix("x", 0, 0));
  EXPECT_NEAR(at(solution, 0, 1), 1, 1e-8);
  EXPECT_THAT(solution.report().warnings,
              testing::Contains(testing::HasSubstr("is 1e+12, but differences give 1.")));
}

TEST(Nonlinear, ChecksJacobiansWithoutHarmToAModelWithATable) {
  double farthest = 0;
  const auto residual = [&farthest](double /*t*/, auto x, auto dx, auto f) {
    farthest = std::max(farthest, std::abs(x[0]));
    if (std::abs(x[0]) > 2) throw std::runtime_error("beyond the table");
    f[0] = dx[0] - 1 + 1e-14 * x[0];
  };
  const Problem problem({"x"}, {0, 1}, residual,
                        [](double /*t*/, auto /*x*/, auto /*dx*/, auto dfdx, auto dfddx) {
                          dfdx(0, 0) = 1e-14;
                          dfddx(0, 0) = 1;
                        });
  EXPECT_THAT(problem.checkJacobians(0, {1}, {1}), testing::IsEmpty());
  EXPECT_LT(farthest, 100);
}

TEST(NonlinearOnRanks, RefusesAModelThatDiffersBetweenThem) {
  if (world()->getSize() == 1) GTEST_SKIP() << "It takes two ranks.";
  Problem problem({"x"}, {0, 1}, [](auto t, auto x, auto dx, auto f) {
    if (world()->getRank() == 1 && t > 0.7) throw std::domain_error("no data");
    f[0] = dx[0] + x[0] * x[0];
  });
  EXPECT_THAT([&] { solve(problem.fix("x", 0.5, 1)); }, Refuses<std::invalid_argument>("same on every rank"));
}

TEST(NonlinearOnRanks, FindsAnUnknownConstantFromNonlinearAndDerivativeConditions) {
  Problem problem({"x", "rate"}, {0, 1}, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1] * x[0];
    f[1] = dx[1];
  });
  // x = 2 e^t
  problem.condition({{"x", 0}, {"x", 1}}, [](auto v) { return v[0] * v[1] - 4 * std::exp(1); });
  problem.linearCondition({{"x", 0.3, true}, {"x", 0.3}}, {1, -1}, 0).guess("x", 1);
  EXPECT_NEAR(at(solve(problem, fixed(12, 4)), 0, 0), 2, 1e-12);
}

TEST(NonlinearOnRanks, StartsFromASolutionOnAnotherMesh) {
  const LSCM::Report cold = solve(riccati(), fixed(12, 7)).report();
  for (const Comm& comm : {world(), self()}) {
    const LSCM::Solution warm = solve(riccati().guess(solve(riccati(), fixed(10, 3), comm)), fixed(12, 7));
    EXPECT_NEAR(at(warm, 1, 2), 1.0 / 3, 1e-14);
    EXPECT_EQ(warm.report().factorisations, 1);
    EXPECT_LT(warm.report().iterations, cold.iterations);
  }
}

TEST(NonlinearOnRanks, ShortensAStepThatLeavesTheDomainOrOverflows) {
  const auto logarithm = [](auto t, auto x, auto /*dx*/, auto f) { f[0] = std::log(x[0]) + 3 * t; };
  const auto throwing = [logarithm](auto t, auto x, auto dx, auto f) {
    if (x[0] <= 0.0) throw std::domain_error("x is not positive");
    logarithm(t, x, dx, f);
  };
  const auto steep = [](auto t, auto x, auto /*dx*/, auto f) { f[0] = std::exp(x[0]) - 1e4 * (1 + t); };
  EXPECT_NEAR(at(solve(Problem({"x"}, {0, 1}, logarithm).guess("x", 1), fixed(14, 4)), 0, 1), std::exp(-3),
              1e-12);
  EXPECT_NEAR(at(solve(Problem({"x"}, {0, 1}, throwing).guess("x", 1), fixed(14, 4)), 0, 1), std::exp(-3),
              1e-12);
  EXPECT_NEAR(at(solve(Problem({"x"}, {0, 1}, steep), fixed(14, 4)), 0, 1), std::log(2e4), 1e-12);

  const LSCM::Report report = solve(Problem({"x"}, {0, 1}, logarithm).guess("x", -1), fixed(4, 4)).report();
  EXPECT_EQ(report.status, Status::NotConverged);
  EXPECT_THAT(report.message, testing::AllOf(testing::HasSubstr("guess"), testing::HasSubstr("t = ")));
}

TEST(NonlinearOnRanks, LeavesAGuessAtWhichTheLinearisationIsSingular) {
  // x y = 1 has no derivative by y at x = 0.
  const Problem problem({"x", "y"}, {0, 1}, [](auto t, auto x, auto /*dx*/, auto f) {
    f[0] = x[0] - 1 - t;
    f[1] = x[0] * x[1] - 1;
  });
  EXPECT_NEAR(at(solve(problem, fixed(14, 3)), 1, 1), 0.5, 1e-13);
}

TEST(NonlinearOnRanks, AConditionMayReadTheDerivativeOfAnAlgebraicUnknown) {
  // y' = -2 / (1 + t)^3, where x = 1 / (1 + t) and y = x^2.
  for (const double t : {0.0, 0.7, 2.0}) {
    Problem problem({"y", "x"}, {0, 2}, [](auto /*t*/, auto x, auto dx, auto f) {
      f[0] = x[0] - x[1] * x[1];
      f[1] = dx[1] + x[0];
    });
    problem.linearCondition({{"y", t, true}}, {1}, -2 / std::pow(1 + t, 3)).guess("x", 0.7).guess("y", 0.5);
    const auto expectRight = [&](const Teuchos::ParameterList& parameters) {
      const LSCM::Solution solution = solve(problem, parameters);
      ASSERT_EQ(solution.status(), Status::Solved) << t << parameters << solution.report();
      EXPECT_NEAR(at(solution, 1, 1), 0.5, 1e-8) << t << parameters;
    };
    expectRight({});
    for (const char* basis : {"Legendre", "Chebyshev", "Runge-Kutta"})
      expectRight(fixed(14, 5).set("Basis", basis).set("Linear Solver", "Elimination"));
  }
}

TEST(NonlinearOnRanks, KeepsBreakpointsAsMeshPoints) {
  Problem problem({"x", "u"}, {0, 1}, [](auto t, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = x[1] - (t < 0.3 ? 1 : -1);
  });
  problem.fix("x", 0, 0).breakpoints({0.3}).breakpoints({0.5});
  for (const char* nodes : {"Gauss", "Lobatto"}) {
    const LSCM::Solution solution = solve(problem, fixed(3, 2).set("Nodes", nodes));
    EXPECT_THAT(solution.mesh(), testing::ElementsAre(0, 0.3, 0.5, 1));
    EXPECT_NEAR(at(solution, 0, 1), -0.4, 1e-14);
  }
}

TEST(Nonlinear, StopsRefiningAtTheModelsOwnRoundingErrors) {
  // Adding and taking away 1e4 leaves errors of 1e-12, which the terms do not show.
  for (const double t : {0.0, 1.0}) {
    const auto residual = [](double s, auto /*x*/, auto dx, auto f) {
      f[0] = dx[0] - ((std::cos(s) + 1e4) - 1e4);
    };
    const auto jacobians = [](double /*t*/, auto /*x*/, auto /*dx*/, auto /*dfdx*/, auto dfddx) {
      dfddx(0, 0) = 1;
    };
    const LSCM::Solution solution =
        solve(Problem({"x"}, {0, 10}, residual, jacobians).fix("x", t, std::sin(t)),
              ParameterList().set("Tolerance", 1e-15));
    EXPECT_EQ(solution.status(), Status::Inaccurate) << solution.report();
    EXPECT_LT(solution.report().factorisations, 5000) << solution.report();
    EXPECT_NEAR(solution("x", 10), std::sin(10), 1e-10);
  }
}

TEST(NonlinearOnRanks, IsAssembledAtItsGuess) {
  // The residual of x^2 = 2 at x = 1 gives Newton's step to 3/2.
  Problem problem({"x"}, {0, 1}, [](auto /*t*/, auto x, auto /*dx*/, auto f) { f[0] = x[0] * x[0] - 2; });
  const LSCM::System system = LSCM::Solver(world(), fixed(3, 4)).assemble(problem.guess("x", 1));
  LSCM::Vector c(system.matrix()->getDomainMap());
  LSCM::LinearSolver(system).solve(*system.rightHandSide(), c);
  EXPECT_NEAR(at(system.solution(c), 0, 0.4), 1.5, 1e-14);
}

}  // namespace
