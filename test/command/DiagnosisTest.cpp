#include "command/Tools.hpp"

using namespace Support;
using LSCM::Status;
using testing::AllOf;
using testing::HasSubstr;

namespace {

LSCM::Solution solveText(const std::string& text, const std::vector<std::string>& settings = {}) {
  const LSCM::Command::Job job = jobOf(text, settings);
  return solve(job.problem, job.settings);
}

std::string oscillator(const std::string& end, const std::string& conditions) {
  return "{interval: [0, " + end + "], variables: [x], equations: [x'' = -x], conditions: [" + conditions +
         "]}";
}

std::string pendulum(const std::string& conditions, const std::string& guess = "x: 1") {
  return "{interval: [0, 1], variables: [x, y, u, v, lam], guess: {" + guess + "}, conditions: [" +
         conditions + "], equations: [x' = u, y' = v, u' = -lam*x, v' = -lam*y - 9.81, x^2 + y^2 = 1]}";
}

template <class... Parts>
void expectVerdict(const std::string& text, Status status, const Parts&... parts) {
  for (const std::vector<std::string>& settings : {std::vector<std::string>{}, {"Degree=4", "Intervals=3"}}) {
    const LSCM::Report report = solveText(text, settings).report();
    EXPECT_EQ(report.status, status) << text << '\n' << report;
    EXPECT_THAT(report.message, AllOf(HasSubstr(""), HasSubstr(parts)...)) << text;
  }
}

TEST(DiagnosisOnRanks, NamesWhatIsMissing) {
  expectVerdict(oscillator("1", "x(0) = 1"), Status::Underdetermined, "1 condition is missing", "x'(0)");
  expectVerdict(oscillator("1", ""), Status::Underdetermined, "2 conditions are missing", "x(0) and x'(0)");
  expectVerdict(pendulum("y(0) = 0"), Status::Underdetermined, "v(0)", "index 3");
  expectVerdict(pendulum("x(0) = 0.6, y(0) = 0.8"), Status::Underdetermined, "\"y(0) = 0.8\" follows");
  expectVerdict(pendulum("y(1) = -0.5", "x: 0.8"), Status::Underdetermined, "1 condition");
}

TEST(DiagnosisOnRanks, SeesAFamilyThatEnoughConditionsLeave) {
  expectVerdict(oscillator("pi", "x(0) = 0, x(pi) = 0"), Status::Underdetermined, "x'(0)");
  expectVerdict(oscillator("9*pi", "x(0) = 1, x(9*pi) = -1"), Status::Underdetermined, "1 condition");
  expectVerdict(oscillator("2*pi", "x(0) = x(2*pi), x'(0) = x'(2*pi)"), Status::Underdetermined,
                "2 conditions");
  expectVerdict(oscillator("pi", "x(0) = 0, x(pi) = 1"), Status::Inconsistent, "x(");
  EXPECT_NEAR(solveText(oscillator("3.14", "x(0) = 0, x(3.14) = 1")).sample({0})[0].x[1] * std::sin(3.14), 1,
              1e-8);
}

TEST(DiagnosisOnRanks, NamesAContradictionAndTheConsistentValue) {
  // lam = u^2 + v^2 - g y
  expectVerdict(pendulum("lam(0) = 0, y(0) = -0.6, v(0) = 0"), Status::Inconsistent, "\"lam(0) = 0\"",
                "hidden", "lam(0) = 5.886");
  expectVerdict(pendulum("x(0) = 0.6, y(0) = 0.7, u(0) = 0"), Status::Inconsistent, "\"y(0) = 0.7\"",
                "y(0) = 0.8");
  expectVerdict(oscillator("1", "x(0) = 0, x'(0) = 1, x(1) = 0.8414"), Status::Inconsistent,
                "\"x(1) = 0.8414\"", "x(1) = 0.84147");
}

TEST(DiagnosisOnRanks, AcceptsSurplusConditionsThatAgree) {
  expectVerdict(pendulum("x(0) = 0.6, y(0) = -0.8, u(0) = 0, v(0) = 0, lam(0) = 0.8*9.81"), Status::Solved);
  expectVerdict(pendulum("x(0) = 1, y(0) = 0, u(0) = 0, v(0) = 0"), Status::Solved);
  expectVerdict(oscillator("1", "x(0) = 0, x'(0) = 1, x(1) = sin(1), x'(0.5) = cos(0.5)"), Status::Solved);
}

TEST(DiagnosisOnRanks, FindsTheTimeOfARankChange) {
  const auto model = [](const std::string& factor, const std::string& time) {
    return "{interval: [0, 1], variables: [x, y], equations: [x' = y, '" + factor + "*y = " + factor +
           "*cos(t)'], conditions: [x(" + time + ") = 0]}";
  };
  for (const char* factor : {"(t - 0.37)", "(t - 0.37)^2", "(t - 0.37)*(1 + x^2)"}) {
    expectVerdict(model(factor, "0"), Status::Singular, "t = 0.3");
    const LSCM::Solution solution = solveText(model(factor, "0"));
    EXPECT_NEAR(solution.report().reached.value_or(0), 0.37, 1e-5) << factor;
    EXPECT_NEAR(solution("x", 0.3), std::sin(0.3), 1e-8);
    expectVerdict(model(factor, "1"), Status::Singular, "t = 0.3");
  }
  expectVerdict(model("t", "0"), Status::Singular, "t = 0");
  expectVerdict(model("if(t < 0.6, 1, 0)", "0"), Status::Singular, "t = 0.6");
  expectVerdict(model("if(t < 0.6, 1, -1)", "0"), Status::Solved);
}

TEST(DiagnosisOnRanks, GivesTheSameStatusWithEveryLinearSolverAndACoarseMesh) {
  for (const auto& [name, answer] : answers().items()) {
    if (name.rfind("capacitors", 0) != 0 && name != "not-regular" && name != "gear-petzold" &&
        name != "periodic-circuit")
      continue;
    for (const char* solver : {"Block QR", "Elimination", "Weighting", "Deferred Correction", "LSQR"}) {
      for (const char* mesh : {"Intervals=1", "Intervals=7", "Tolerance=1e-6"}) {
        const LSCM::Command::Job job =
            galleryJob(name, {std::string("Linear Solver=") + solver, mesh, "Degree=5"});
        const LSCM::Report report = solve(job.problem, job.settings).report();
        EXPECT_EQ(toString(report.status), answer["status"][0])
            << name << ' ' << solver << ' ' << mesh << '\n'
            << report;
      }
    }
  }
}

TEST(Diagnosis, IsNotMisledByAFactorOnAConstraint) {
  const std::string text =
      "{interval: [0, 1], variables: [x, y, u, v, lam], guess: {x: 1}, conditions: [y(0) = 0, v(0) = 0], "
      "equations: "
      "[x' = u, y' = v, u' = -lam*x, v' = -lam*y - 1, (x^2 + y^2 - 1)*(2 + u + lam^2) = 0]}";
  expectVerdict(text, Status::Solved);
  EXPECT_EQ(solveText(text).report().index, 3);
}

TEST(Diagnosis, WarnsOfALowDegreeAndOfACloseRank) {
  const LSCM::Command::Job job = galleryJob("paper-index4", {"Degree=3", "Intervals=8"});
  EXPECT_THAT(solve(job.problem, job.settings).report().warnings,
              testing::ElementsAre(HasSubstr("too low to converge at index 4")));
  const std::string nearly =
      "{interval: [0, 1], variables: [x, y], equations: [x + y = 1, x + (1 + 2e-12)*y = 1]}";
  EXPECT_THAT(solveText(nearly).report().warnings, testing::ElementsAre(HasSubstr("close")));
}

TEST(DiagnosisOnRanks, ShortIntervalsDoNotHideAMissedCondition) {
  const auto growth = [](const std::string& condition) {
    return "{interval: [0, 1], variables: [x, y], equations: [x' = y, y = x], guess: {x: 1, y: 1}, "
           "conditions: [" +
           condition + "]}";
  };
  for (const std::string t : {"0", "0.3", "1"}) {
    for (const char* tolerance : {"Tolerance=1e-3", "Tolerance=1e-8"})
      EXPECT_NE(solveText(growth("exp(y'(" + t + ")) = -1"), {tolerance}).status(), Status::Solved) << t;
    // At this degree y is constant on each interval.
    EXPECT_NE(solveText(growth("y'(" + t + ") = 2"), {"Degree=1", "Tolerance=1e-2"}).status(), Status::Solved)
        << t;
  }
  EXPECT_THAT(solveText(growth("exp(y'(0)) = -1"), {"Checks=false"}).report().warnings,
              testing::Contains(HasSubstr("misses the condition")));
}

TEST(DiagnosisOnRanks, WarnsOfAConditionOnTheOtherSideOfAJump) {
  const auto warnings = [](const std::string& test, const std::string& condition) {
    return solveText("{interval: [0, 2], variables: [x, y], breakpoints: [1], conditions: [" + condition +
                     "], equations: [x' = 1, 'y = x + if(" + test + ", 1, 3)']}")
        .report()
        .warnings;
  };
  EXPECT_THAT(warnings("t <= 1", "y(1) = 2"), testing::ElementsAre(HasSubstr("limit from the right")));
  EXPECT_THAT(warnings("t < 2", "y(2) = 2"), testing::ElementsAre(HasSubstr("limit from the left")));
  EXPECT_THAT(warnings("t < 1", "y(1) = 2"), testing::IsEmpty());
  EXPECT_THAT(warnings("t <= 1", "x(1) = 2"), testing::IsEmpty());
}

TEST(DiagnosisOnRanks, ASwitchAtAnEndDoesNotTouchNodesThere) {
  for (const std::string test : {"t < 1", "t > 0"}) {
    const LSCM::Solution solution =
        solveText("{interval: [0, 1], variables: [x], conditions: [x(0) = 0], equations: [\"x' = if(" + test +
                      ", 1, 3)\"]}",
                  {"Nodes=Lobatto"});
    ASSERT_EQ(solution.status(), Status::Solved) << test << solution.report();
    EXPECT_NEAR(solution.sample({1})[0].x[0], 1, 1e-12);
  }
}

TEST(DiagnosisOnRanks, UnknownsOfVeryDifferentSizesAreNotSingularToASparseSolver) {
  for (const std::string solver : {"Elimination", "Weighting", "Deferred Correction"}) {
    // x = (1000 t)^4.
    const LSCM::Solution solution = solveText(
        "{interval: [0, 1e-3], variables: [x], equations: [x'''' = 24e12], conditions: [x(0) = 0, x'(0) = 0, "
        "x(1e-3) = 1, x'(1e-3) = 4000]}",
        {"Linear Solver=" + solver});
    ASSERT_EQ(solution.status(), Status::Solved) << solver << solution.report();
    EXPECT_NEAR(solution.sample({5e-4})[0].x[0], 1.0 / 16, 1e-8) << solver;
  }
}

TEST(Diagnosis, AConditionChoosesTheBranchInAnyOrderOfTheUnknowns) {
  // The guess leads to a(0) = 2, which the last condition rules out.
  for (const std::string order : {"a, x, y", "a, y, x", "x, a, y", "x, y, a", "y, a, x", "y, x, a"}) {
    const LSCM::Solution solution = solveText(
        "{interval: [0, 1], variables: [" + order +
        "], guess: {a: 1}, equations: [y' = a, x' = -x, a^2 = x + 3], conditions: [y(0) = 0, x(0) = 1, "
        "a(0) + x(0) = -1]}");
    ASSERT_EQ(solution.status(), Status::Solved) << order << solution.report();
    EXPECT_NEAR(solution("a", 0), -2, 1e-7) << order;
  }
}

TEST(AnalysisOnRanks, FindsIndexAndFreedomOfTheGallery) {
  for (const auto& [name, answer] : answers().items()) {
    if (!answer.contains("index")) continue;
    const LSCM::Report report = LSCM::Solver(world()).analyze(galleryJob(name).problem).report;
    EXPECT_EQ(report.index, answer["index"].get<int>()) << name << report;
    EXPECT_EQ(report.degreesOfFreedom, answer["dof"].get<int>()) << name;
  }
}

TEST(AnalysisOnRanks, GivesTheConsistentValuesNearestToTheGuess) {
  for (const double distance : {0.5, 5.0}) {
    const std::string guess = LSCM::Details::concat("x: ", 0.6 * distance, ", y: ", -0.8 * distance);
    const LSCM::Analysis analysis = LSCM::Solver(world()).analyze(jobOf(pendulum("", guess)).problem);
    ASSERT_TRUE(analysis.initial) << analysis.report;
    const double lam = 0.8 * 9.81;
    EXPECT_THAT(analysis.initial->x,
                testing::Pointwise(testing::DoubleNear(1e-8), {0.6, -0.8, 0.0, 0.0, lam}));
    EXPECT_THAT(analysis.initial->dx,
                testing::Pointwise(testing::DoubleNear(1e-7), {0.0, 0.0, -0.6 * lam, 0.8 * lam - 9.81, 0.0}));
    EXPECT_THAT(analysis.prescribable, testing::ElementsAre("x", "u"));
    EXPECT_THAT(analysis.freedom[0],
                testing::Pointwise(testing::DoubleNear(1e-6), {1.0, 0.75, 0.0, 0.0, -0.75 * 9.81}));
  }
}

TEST(Analysis, IsReportedByTheCommand) {
  const Support::Run run = lscm({"analyze", modelPath("capacitors-redundant"), "--json", "-"});
  ASSERT_EQ(run.code, 0) << run.err;
  const nlohmann::json report = run.json();
  EXPECT_EQ(report["index"], 2);
  EXPECT_EQ(report["prescribable"], nlohmann::json({"v2"}));
  EXPECT_EQ(report["determined"], nlohmann::json({"v1", "i"}));
  EXPECT_NEAR(report["initial"]["values"]["i"].get<double>(), -std::acos(-1.0), 1e-9);
  EXPECT_FALSE(report.contains("values"));
  EXPECT_EQ(lscm({"analyze", modelPath("not-regular")}).code, 1);
  EXPECT_THAT(lscm({"solve", modelPath("capacitors-contradiction")}).out,
              testing::ContainsRegex("yaml:[0-9]+: inconsistent"));
}

}  // namespace
