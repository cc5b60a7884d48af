// Large models from templated residuals, through shifted systems.

#include <Tpetra_Vector.hpp>
#include <cmath>

#include "support/Chain.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Status;
using testing::HasSubstr;

namespace {

ParameterList to(double tolerance) { return ParameterList().set("Tolerance", tolerance); }

/// So many copies of a few unknowns, whose names end in the number of the copy.
std::vector<std::string> namesOf(const std::vector<std::string>& own, int copies) {
  std::vector<std::string> names;
  for (int i = 0; i < copies; ++i)
    for (const std::string& name : own) names.push_back(name + std::to_string(i));
  return names;
}

double relativeDistance(const std::vector<double>& found, const std::vector<double>& known) {
  double error = 0;
  for (std::size_t j = 0; j < known.size(); ++j)
    error = std::max(error, std::abs(found[j] - known[j]) / (1 + std::abs(known[j])));
  return error;
}

/// Beyond 200 unknowns no dense solve follows a failure.
constexpr int many = 300;

/// x_i' + (the second difference of x, with even ends) = force(t, x_i), from x = start.
template <class Force>
Problem rod(double end, double start, Force force) {
  Problem problem(namesOf({"x"}, many), {0, end}, [force](auto t, auto x, auto dx, auto f) {
    for (int i = 0; i < many; ++i)
      f[i] = dx[i] + 1e3 * (2 * x[i] - x[std::max(i - 1, 0)] - x[std::min(i + 1, many - 1)]) - force(t, x[i]);
  });
  for (const std::string& name : namesOf({"x"}, many)) problem.fix(name, 0, start);
  return problem;
}

TEST(ShiftedOnRanks, SolvesAChainOfPendulumsWithItsTensions) {
  for (const auto& [links, tolerance] : {std::pair(13, 1e-8), std::pair(100, 1e-6)}) {
    const Chain chain{links};
    const LSCM::Solution solution = solve(chain.problem(0.5), to(tolerance));
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_GT(solution.report().shifted->squareSteps, 0);
    EXPECT_EQ(solution.report().index, 3);
    EXPECT_EQ(solution.report().degreesOfFreedom, 2 * links);
    EXPECT_LT(relativeDistance(solution.at(0.5).x, chain.reference(0.5, 1000)), tolerance);
  }
}

TEST(Shifted, DoesNotChaseTheRoundingOfItsStartWithShorterSteps) {
  const Chain chain{13};
  for (const int degree : {8, 9, 10}) {
    const LSCM::Solution solution = solve(chain.problem(0.5), to(1e-8).set("Degree", degree));
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_LT(solution.report().factorisations, 2000);
    EXPECT_LT(relativeDistance(solution.at(0.5).x, chain.reference(0.5, 1000)), 1e-8);
  }
}

TEST(Shifted, CompletesTheInitialValuesFromTheConstraints) {
  const Chain chain{50};
  const LSCM::Solution solution = solve(chain.problem(0.1, 2), to(1e-7));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_TRUE(solution.report().shifted);
  EXPECT_LT(relativeDistance(solution.at(0).x, chain.reference(0, 1)), 1e-7);
}

TEST(Shifted, SaysWhenInitialValuesAreTooFewOrContradictAConstraint) {
  const Chain chain{201};
  const LSCM::Report few = solve(chain.problem(0.1, 1)).report();
  EXPECT_EQ(few.status, Status::Underdetermined);
  EXPECT_THAT(few.message, HasSubstr("201 conditions are missing"));
  const LSCM::Report contradicted = solve(chain.problem(0.1).fix("tension7", 0, 1), to(1e-6)).report();
  EXPECT_EQ(contradicted.status, Status::Inconsistent);
  EXPECT_THAT(contradicted.message, HasSubstr("tension7(0) = 1"));
  EXPECT_THAT(
      [&] {
        solve(chain.problem(0.1).linearCondition({{"u3", 0, true}}, {1}, 0));
      },
      Refuses<std::invalid_argument>("u3'(0)"));
}

TEST(Shifted, AKickAlongTheRodsOfAChainIsLostAndDoesNotSwingIt) {
  const Chain chain{30};
  LSCM::Integrator integrator(world(), chain.problem(1), to(1e-6));
  std::vector<double> x = integrator.state().x;
  // The impulse of one rod on its two masses.
  for (const auto& [mass, sign] : {std::pair(10, 1), std::pair(9, -1)}) {
    x[5 * mass + 2] += sign * 0.3 * std::sin(chain.angle(10));
    x[5 * mass + 3] -= sign * 0.3 * std::cos(chain.angle(10));
  }
  integrator.setState(x);
  ASSERT_EQ(integrator.advanceTo(0.3), Status::Solved) << integrator.report();
  EXPECT_LT(relativeDistance(integrator.state().x, chain.reference(0.3, 500)), 1e-6);
  EXPECT_THAT(integrator.report().warnings, testing::ElementsAre(HasSubstr("impulse")));
}

/// Gear and Petzold's example, with a = x1 + eta t x2 prescribed and x2 coupled to its neighbours. The
/// solution is x2 = -cos(t + phase).
Problem gearPetzold(int copies, double eta) {
  return Problem(namesOf({"a", "b"}, copies), {0, 1}, [=](auto t, auto x, auto dx, auto f) {
    for (int i = 0; i < copies; ++i) {
      const int next = (i + 1) % copies;
      f[2 * i] = x[2 * i] + eta * t * x[2 * i + 1] - sin(t + 0.01 * i);
      f[2 * i + 1] = dx[2 * i] + eta * t * dx[2 * i + 1] + (1 + eta) * x[2 * i + 1] +
                     0.2 * (x[2 * next + 1] + cos(t + 0.01 * next));
    }
  });
}

double gearPetzoldError(const LSCM::Solution& solution, double eta) {
  return trueError(solution, [&](long double t, auto x, auto /*dx*/) {
    for (int i = 0; 2 * i < x.size(); ++i) {
      x[2 * i + 1] = -std::cos(t + 0.01 * i);
      x[2 * i] = std::sin(t + 0.01 * i) - eta * t * x[2 * i + 1];
    }
  });
}

TEST(ShiftedOnRanks, SolvesEquationsWhoseNullSpaceTurns) {
  // Plain Radau collocation is unstable for these, and at -1 the frozen pencil is singular but for the
  // coupling.
  for (const double eta : {-1.0, -0.7, -2.0}) {
    const LSCM::Solution solution = solve(gearPetzold(500, eta), to(1e-6));
    ASSERT_EQ(solution.status(), Status::Solved) << eta << solution.report();
    EXPECT_TRUE(solution.report().shifted);
    EXPECT_EQ(solution.report().index, 2);
    EXPECT_EQ(solution.report().degreesOfFreedom, 0);
    EXPECT_LT(gearPetzoldError(solution, eta), 1e-6) << eta;
  }
}

TEST(Shifted, TheLeastSquaresStepSolvesThemToo) {
  const LSCM::Solution solution = solve(gearPetzold(20, -1), to(1e-6).set("Step Method", "Least Squares"));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_EQ(solution.report().shifted->squareSteps, 0);
  EXPECT_LT(gearPetzoldError(solution, -1), 1e-6);
}

TEST(Shifted, FallsBackOnLeastSquaresAboveIndexThree) {
  // x = sin t, and each unknown is the derivative of the one before.
  const Problem problem(namesOf({"a", "b", "c", "d"}, 60), {0, 1}, [](auto t, auto x, auto dx, auto f) {
    for (int i = 0; i < x.size(); ++i) f[i] = i % 4 == 0 ? x[i] - sin(t) : x[i] - dx[i - 1];
  });
  const LSCM::Solution solution = solve(problem, to(1e-4));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_EQ(solution.report().index, 4);
  EXPECT_GT(solution.report().shifted->leastSquaresSteps, 0);
  for (const double t : {0.0, 0.4, 1.0}) EXPECT_NEAR(solution("d7", t), -std::cos(t), 2e-4);
}

TEST(Shifted, SeesANarrowPulse) {
  constexpr double width = 0.005;
  for (const double centre : {0.2871, 0.61, 0.93}) {
    const auto smooth = [=](auto t, auto /*x*/) { return exp(-pow((t - centre) / (width / 2), 2)); };
    EXPECT_NEAR(solve(rod(1, 0, smooth))("x5", 1), std::sqrt(M_PI) * width / 2, 1e-8) << centre;
    const auto square = [=](auto t, auto /*x*/) { return t > centre && t <= centre + width ? 1.0 : 0.0; };
    const LSCM::Solution solution = solve(rod(1, 0, square));
    EXPECT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_NEAR(solution("x5", 1), width, 1e-8) << centre;
  }
}

TEST(Shifted, FollowsAModeThatGrowsFromBelowTheTolerance) {
  // The logistic curve reaches 1/2 at t = ln(1e12) / 3000.
  const LSCM::Solution solution =
      solve(rod(1, 1e-12, [](auto /*t*/, auto x) { return 3000 * x * (1 - x); }), to(1e-6));
  const double t = std::log(1e12) / 3000;
  EXPECT_THAT(solution.status(), testing::AnyOf(Status::Solved, Status::Inaccurate)) << solution.report();
  EXPECT_NEAR(solution("x9", 1), 1, 1e-6);
  EXPECT_NEAR(solution("x9", t), 0.5, 2 * *solution.report().errorEstimate + 1e-6);
}

TEST(Shifted, HoldsAModelThatStartsTinyToItsOwnSize) {
  for (const double start : {1e-10, 1e-17}) {
    const LSCM::Solution solution = solve(rod(40, start, [](auto /*t*/, auto x) { return x; }));
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_NEAR(solution("x9", 40) / (start * std::exp(40)), 1, 2e-8);
  }
}

TEST(Shifted, SeesAFaintPulseThatDrivesALargeUnknown) {
  for (const int index : {0, 3}) {
    Problem problem({"x", "y", "z"}, {0, 1}, [index](auto t, auto x, auto dx, auto f) {
      f[0] = (index == 0 ? dx[0] : x[0]) - 1e-9 * exp(-pow((t - 0.6) / 0.004, 2));
      f[1] = index == 0 ? dx[1] - 1e11 * x[0] : dx[0] - x[1];
      f[2] = index == 0 ? dx[2] - x[1] : dx[1] - x[2];
    });
    if (index == 0) problem.fix("x", 0, 0).fix("y", 0, 0).fix("z", 0, 0);
    const LSCM::Solution solution = solve(problem, to(1e-7).set("Shifted Solver", "KLU"));
    EXPECT_NEAR(index == 0 ? solution("y", 1) : solution("z", 0.6),
                index == 0 ? 0.16 * std::sqrt(M_PI) : -1.25e-4, 2e-7)
        << solution.report();
  }
}

TEST(Shifted, EndsWhereTheSolutionDoes) {
  const LSCM::Report report = solve(rod(2, 1, [](auto /*t*/, auto x) { return x * x; }), to(1e-6)).report();
  EXPECT_EQ(report.status, Status::Singular) << report;
  EXPECT_NEAR(*report.reached, 1, 1e-5);
}

TEST(Shifted, RefusesEquationsThatAreNotRegular) {
  Problem problem(namesOf({"x", "y"}, 600), {0, 1}, [](auto t, auto x, auto dx, auto f) {
    for (int i = 0; i < x.size(); i += 2) {
      f[i] = dx[i] - x[i + 1];
      f[i + 1] = i == 10 ? 2 * f[i] : x[i + 1] - t + 0 * x[i];
    }
  });
  EXPECT_EQ(solve(problem).status(), Status::Singular);
}

TEST(Shifted, ItsSolutionServesAsAGuessAndHasCoefficients) {
  const Problem problem = rod(1, 1, [](auto /*t*/, auto x) { return -x * x; });
  const LSCM::Solution solution = solve(problem);
  const auto exact = [](long double t, auto x, auto dx) {
    for (int i = 0; i < many; ++i) std::tie(x[i], dx[i]) = std::pair(1 / (1 + t), -1 / ((1 + t) * (1 + t)));
  };
  EXPECT_LT(solution.errors(exact).max, 2e-8);
  EXPECT_NEAR(solution.at(0.4).dx[7], -1 / (1.4 * 1.4), 1e-6);
  EXPECT_EQ(static_cast<long long>(dense(*solution.coefficients()).size()), solution.report().columns);
  EXPECT_LT(distance(solve(Problem(problem).guess(solution)), solution), 2e-8);
}

}  // namespace
