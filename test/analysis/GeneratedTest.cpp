#include "support/GeneratedDae.hpp"

using namespace Support;
using LSCM::Status;

namespace {

/// Index 0 to 6, with equations and unknowns scaled by up to 1e6 either way for every other seed.
template <class Check>
void forGenerated(unsigned seeds, const Check& check) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    check(GeneratedDae(seed, static_cast<int>(seed % 7), seed % 2 == 0 ? 0 : 6), seed / 14 % 2 == 1);
  }
}

// Five differentiations leave few digits, so the tolerance is one that index 6 always meets.
const ParameterList loose = ParameterList().set("Tolerance", 1e-6);

TEST(Generated, HaveTheirIndexAndFreedom) {
  forGenerated(280, [](const GeneratedDae& dae, bool /*twoPoint*/) {
    const LSCM::Analysis analysis = LSCM::Solver(world()).analyze(dae.problem(0, false));
    EXPECT_EQ(analysis.report.status, Status::Solved) << analysis.report;
    EXPECT_EQ(analysis.report.index, dae.index());
    EXPECT_EQ(analysis.report.degreesOfFreedom, dae.freedom());
  });
}

TEST(Generated, AreUnderdeterminedWithoutACondition) {
  forGenerated(140, [](const GeneratedDae& dae, bool twoPoint) {
    if (dae.freedom() == 0) return;
    const LSCM::Report report = solve(dae.problem(dae.freedom() - 1, twoPoint), loose).report();
    EXPECT_EQ(report.status, Status::Underdetermined) << report;
    EXPECT_THAT(report.message, testing::HasSubstr("1 condition is missing"));
  });
}

TEST(Generated, AreSolvedWithATrueConditionMore) {
  forGenerated(140, [](const GeneratedDae& dae, bool twoPoint) {
    LSCM::Problem problem = dae.problem(dae.freedom(), twoPoint);
    const LSCM::Solution solution = solve(dae.addCondition(problem, twoPoint ? 0.6 : 0, 0), loose);
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_LT(trueError(solution, dae.exact()), 1e-5);
  });
}

TEST(Generated, AreInconsistentWithAFalseConditionMore) {
  forGenerated(140, [](const GeneratedDae& dae, bool twoPoint) {
    LSCM::Problem problem = dae.problem(dae.freedom(), twoPoint);
    const LSCM::Report report = solve(dae.addCondition(problem, twoPoint ? 0.6 : 0, 1e-4), loose).report();
    EXPECT_EQ(report.status, Status::Inconsistent) << report;
  });
}

}  // namespace
