// Equations whose terms change by many orders within a step.

#include <cmath>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Status;

namespace {

/// A capacitor of 1 uF with a load of 1 MOhm hangs on 5 V by a switch, which is a plain `if`.
struct Supply {
  double resistance;
  double opens;
  double closes;

  double held() const { return 5 / (1 + resistance / 1e6); }
  double exact(double t) const { return held() * std::exp(opens - t); }

  /// A clock makes the switch one on the state.
  Problem problem(bool byClock) const {
    Problem result({"v", "clock"}, {0, 2}, [*this, byClock](auto t, auto x, auto dx, auto f) {
      f[0] = 1e-6 * dx[0] + x[0] / 1e6;
      if (byClock ? x[1] <= opens || x[1] > closes : t <= opens || t > closes)
        f[0] -= (5 - x[0]) / resistance;
      f[1] = dx[1] - 1;
    });
    return result.fix("v", 0, held()).fix("clock", 0, 0);
  }
};

void expectDischarge(const Supply& supply, double t, ParameterList options) {
  for (const double tolerance : {1e-4, 1e-6, 1e-8}) {
    for (const bool byClock : {false, true}) {
      SCOPED_TRACE(testing::Message() << supply.resistance << " Ohm, opens at " << supply.opens << ", to "
                                      << tolerance << ", clock " << byClock);
      const LSCM::Solution solution = solve(supply.problem(byClock), options.set("Tolerance", tolerance));
      // A hidden switch on the state that closes may be refused, since a layer of nanoseconds follows it.
      if (byClock && supply.closes < 2 && solution.status() != Status::Solved) continue;
      ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
      EXPECT_NEAR(solution.values("v", {t})[0], supply.exact(t), 6 * tolerance);
    }
  }
}

TEST(FaintDefects, ASwitchThatOpensLateInAStepIsSeen) {
  for (const double resistance : {1.0, 0.03, 1e-4}) {
    for (const double opens : {0.5, 1.8, 1.9, 1.93, 1.99}) expectDischarge({resistance, opens, 3}, 2, {});
    for (const double opens : {0.87, 0.96})
      expectDischarge({resistance, opens, 3}, 1.5, ParameterList().set("Maximum Step", 1.0));
  }
}

TEST(FaintDefects, SoIsOneThatIsOpenForAMoment) {
  for (const double resistance : {1.0, 1e-3})
    for (const double opens : {0.31, 0.95, 1.42})
      expectDischarge({resistance, opens, opens + 0.05}, opens + 0.04, {});
}

/// Square steps, and the two methods of large models.
const std::vector<ParameterList> steppers{
    {}, ParameterList().set("Step Method", "Square"), ParameterList().set("Step Method", "Least Squares")};

/// Goes from 0 to 1 within a nanosecond.
template <class Time>
Time onset(Time t, double at) {
  return (1 + tanh((t - at) * 1e9)) / 2;
}

TEST(FaintDefects, EveryStepperSeesAValveCloseAndAMassRise) {
  for (ParameterList options : steppers) {
    for (const double factor : {1e4, 1e8}) {
      for (const double at : {0.37, 0.5003, 0.63}) {
        SCOPED_TRACE(testing::Message() << factor << " at " << at << '\n' << options);
        options.set("Tolerance", 1e-6);
        Problem valve({"x"}, {0, 1}, [=](auto t, auto x, auto dx, auto f) {
          f[0] = dx[0] + x[0] - factor * (1 - onset(t, at)) * (1 - x[0]);
        });
        const double held = factor / (1 + factor);
        EXPECT_NEAR(solve(valve.fix("x", 0, held), options)("x", 1), held * std::exp(at - 1), 2e-6);
        Problem mass({"x"}, {0, 1}, [=](auto t, auto x, auto dx, auto f) {
          f[0] = (1 + factor * onset(t, at)) * dx[0] + x[0] - 1;
        });
        EXPECT_NEAR(solve(mass.fix("x", 0, 0), options)("x", 1), 1 - std::exp(-at - (1 - at) / (1 + factor)),
                    2e-6);
      }
    }
  }
}

TEST(FaintDefectsOnRanks, TheFluxThroughAWallOfTwoLayersIsRight) {
  Problem wall({"x", "q"}, {0, 1}, [](auto t, auto x, auto dx, auto f) {
    f[0] = (1 + 1e8 * onset(t, 0.21)) * dx[0] - x[1];
    f[1] = dx[1];
  });
  const LSCM::Solution solution = solve(wall.fix("x", 0, 0).fix("x", 1, 1));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  // The integral of 1 / conductivity. The tail of the onset reaches into the first layer.
  const double resistance = 0.21 - 0.5e-9 * std::log(1e8) + 0.79 / 1e8;
  EXPECT_NEAR(solution.values("q", {0.5})[0], 1 / resistance, 6e-8);
}

TEST(FaintDefects, AJacobianThatKeepsTheSwitchClosedCannotFreezeTheSolution) {
  bool isOpen = false;
  Problem problem(
      {"v"}, {0, 2},
      [&isOpen](double, auto x, auto dx, auto f) {
        f[0] = 1e-6 * (dx[0] + x[0]) - (isOpen ? 0 : 1e3 * (5 - x[0]));
      },
      [](double, auto, auto, auto dfdx, auto dfddx) {
        dfdx(0, 0) = 1e3 + 1e-6;
        dfddx(0, 0) = 1e-6;
      });
  LSCM::Integrator integrator(world(), problem.fix("v", 0, 5),
                              ParameterList().set("Tolerance", 1e-3).set("Maximum Intervals", 1000));
  ASSERT_EQ(integrator.stopAt(1), Status::Solved);
  isOpen = true;
  integrator.inputChanged();
  EXPECT_NE(integrator.advanceTo(2), Status::Solved) << integrator.report();
}

}  // namespace
