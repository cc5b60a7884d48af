// A capacitor of 1 uF with a load of 1 MOhm hangs on 5 V by a switch, which is a plain `if`. While that is
// open, the terms of the equation are a million times smaller, or more.

#include <cmath>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Status;

namespace {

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
