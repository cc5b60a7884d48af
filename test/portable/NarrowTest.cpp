// Where long double is no wider than double.

#include <LSCM_Quadruple.hpp>
#include <cmath>

#include "support/Support.hpp"

using namespace Support;
using testing::Contains;
using testing::HasSubstr;

namespace {

/// Of index 4, with d = -cos t.
const auto chain = [](auto t, auto x, auto dx, auto f) {
  f[0] = x[0] - sin(t);
  for (int i = 0; i < 3; ++i) f[i + 1] = dx[i] - x[i + 1];
};
const std::vector<std::string> names{"a", "b", "c", "d"};

TEST(NarrowLongDouble, TheSolverSaysWhatItCosts) {
  const LSCM::Problem problem(names, {0, 5}, chain);
  const LSCM::Report tight = solve(problem, ParameterList().set("Tolerance", 1e-13)).report();
  EXPECT_EQ(tight.status, LSCM::Status::Inaccurate);
  EXPECT_THAT(tight.warnings, Contains(HasSubstr("three digits")));
  const LSCM::Solution asked = solve(problem, ParameterList().set("Refinement", "Extended"));
  EXPECT_THAT(asked.report().warnings, Contains(HasSubstr("no wider than double")));
  EXPECT_NEAR(asked("d", 2), -std::cos(2), 1e-8);
}

TEST(NarrowLongDouble, ThirtyTwoDigitsStillWork) {
  const LSCM::Solution solution =
      solve({names, {0, 5}, LSCM::quadrupleModel(4, chain)}, ParameterList().set("Tolerance", 1e-13));
  EXPECT_EQ(solution.status(), LSCM::Status::Solved) << solution.report();
  EXPECT_NEAR(solution("d", 2), -std::cos(2), 2e-13);
}

}  // namespace
