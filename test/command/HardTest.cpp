// Models from public test sets and users' reports, and their relatives.

#include <cmath>

#include "base/Text.hpp"
#include "command/Tools.hpp"

using namespace Support;
using LSCM::Status;
using LSCM::Details::concat;
using testing::HasSubstr;

namespace {

const std::string folder = LSCM_SOURCE_DIR "/test/data/hard/";

LSCM::Solution solveText(const std::string& text, double tolerance = 1e-8) {
  const LSCM::Command::Job job = jobOf(text);
  return solve(job.problem, ParameterList(job.settings).set("Tolerance", tolerance));
}

LSCM::Solution solveOn(const std::string& interval, const std::string& variables,
                       const std::string& equations, const std::string& conditions,
                       const std::string& more = "", double tolerance = 1e-8) {
  return solveText(concat("interval: [", interval, "]\nvariables: [", variables, "]\nequations: [", equations,
                          "]\nconditions: [", conditions, "]\n", more),
                   tolerance);
}

void expectValue(const LSCM::Solution& solution, double t, double right, double tolerance = 1e-8) {
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_NEAR(solution.sample({t})[0].x[0], right, tolerance * (1 + std::abs(right)));
}

void expectVerdict(const LSCM::Solution& solution, Status status, const std::string& part) {
  EXPECT_EQ(solution.status(), status) << solution.report();
  EXPECT_THAT(solution.report().message, HasSubstr(part));
}

TEST(Hard, ModelsGetTheirAnswersAtTheirToleranceAndEveryLooserOne) {
  const nlohmann::json answers = nlohmann::json::parse(contentOf(folder + "answers.json"));
  int cash = 0;
  for (const auto& [name, answer] : answers.items()) {
    bool solvedBefore = false;
    for (const double tolerance : {answer.value("tolerance", 1e-8), 1e-4, 1e-3}) {
      SCOPED_TRACE(concat(name, " at ", tolerance));
      const LSCM::Solution solution = solveText(contentOf(folder + name + ".yaml"), tolerance);
      EXPECT_THAT(answer["status"].get<std::vector<std::string>>(),
                  testing::Contains(toString(solution.status())))
          << solution.report();
      const bool solved = solution.status() == Status::Solved;
      EXPECT_TRUE(solved || !solvedBefore);
      solvedBefore = solved;
      if (answer.contains("points") && solution.exists()) {
        // The measure of the answers has the largest listed value for the largest on an interval.
        EXPECT_LE(errorAgainst(answer, solution), 10 * tolerance);
      }
    }
    cash += name.rfind("cash", 0) == 0 ? 1 : 0;
  }
  EXPECT_EQ(cash, 75);
}

TEST(Hard, OneGuessFindsOneSolutionInAnyUnitsAndAtAnyTolerance) {
  // Bratu's problem has the solutions 2 log(cosh(a/4) / cosh(a (t - 1/2) / 2)) with a = sqrt(2) cosh(a/4).
  for (const auto& [height, a] : {std::pair(0.5, 1.5171645990508), std::pair(4.0, 10.938702772122)}) {
    for (const double unit : {1e-9, 1.0, 1e9}) {
      for (const double tolerance : {1e-3, 1e-9}) {
        const LSCM::Solution solution =
            solveOn("0, T", "y", "T^2*y''/u = -exp(y/u)", "y(0) = 0, y(T) = 0",
                    concat("parameters: {u: ", unit, ", T: u^-0.5}\nguess: {y: u*", height, "*sin(pi*t/T)}"),
                    tolerance);
        ASSERT_EQ(solution.status(), Status::Solved) << unit << solution.report();
        EXPECT_NEAR(solution("y", 0.5 / std::sqrt(unit)) / unit, 2 * std::log(std::cosh(a / 4)), 1e-2)
            << unit;
      }
    }
  }
}

TEST(Hard, TheSameSingularEndInOtherSpellings) {
  // The bounded solution is (t^2 - 1) / 4, about the axis at t = 0 or at t = 2.
  for (const char* equation : {"y'' + y'/t = 1", "t*y'' + y' = t", "t^3*y'' + t^2*y' = t^3"}) {
    for (const char* conditions :
         {"y(1) = 0", "y'(0) = 0, y(1) = 0", "y(0) = -1/4", "y(0) = -1/4, y'(0) = 0"}) {
      SCOPED_TRACE(concat(equation, ", ", conditions));
      expectValue(solveOn("0, 1", "y", equation, conditions), 0.5, -0.1875);
    }
    expectVerdict(solveOn("0, 1", "y", equation, "y'(0) = 0"), Status::Underdetermined, "bounded");
    expectVerdict(solveOn("0, 1", "y", equation, "y'(0) = 1, y(1) = 0"), Status::Inconsistent, "y'(0) = 1");
  }
  expectValue(solveOn("0, 1", "y, q", "t*y' = q, q' = t", "y(1) = 0"), 0.5, -0.1875);
  expectValue(solveOn("1, 2", "y", "(t - 2)*y'' + y' = t - 2", "y(1) = 0"), 1.5, -0.1875);
  // With y = a + 0.3 b and y' = a - b, in equations that are mixed, so that they cancel near the axis.
  const std::string slope = "(a' + 0.3*b' - a + b)";
  const std::string bend = "(t*(a' - b') + a - b - t)";
  expectValue(
      solveOn("0, 1", "a, b", concat("0.3*", slope, " + 0.7*", bend, " = 0, 0.9*", slope, " = 0.1*", bend),
              "a(1) + 0.3*b(1) = 0"),
      0.5, (-0.1875 + 0.3 * 0.25) / 1.3);
  // Lane and Emden's equation of order 5.
  expectValue(solveOn("0, 20", "y", "t*y'' + 2*y' + t*y^5 = 0", "y(0) = 1, y'(0) = 0"), 20,
              1 / std::sqrt(1 + 400.0 / 3));
  // Bessel's function of order 2, and a root that no polynomial follows.
  expectValue(solveOn("0, 3", "y", "t^2*y'' + t*y' + (t^2 - 4)*y = 0", "y(0) = 0, y(3) = 1"), 1,
              std::cyl_bessel_j(2, 1) / std::cyl_bessel_j(2, 3));
  EXPECT_EQ(solveOn("0, 1", "y", "2*t*y' = y", "y(0) = 0").status(), Status::Underdetermined);
}

TEST(Hard, RoundingErrorsDoNotChooseBetweenTwoRoots) {
  for (const double factor : {0.5, 1.0, 2.0, 3.0, 7.0}) {
    const LSCM::Solution solution = solveOn("0, 1", "u", concat(factor, "*u*u' = 1 - u^2"), "u(0) = 0");
    expectValue(solution, 1, std::sqrt(1 - std::exp(-2 / factor)));
    EXPECT_THAT(solution.report().warnings, testing::Contains(testing::HasSubstr("Other solutions may")));
  }
}

TEST(Hard, TwoSingularEndsMayShareABoundedSolution) {
  const std::string legendre = "(1 - t^2)*y'' - 2*t*y' + ";
  expectValue(solveOn("-1, 1", "y", legendre + "6*y = 0", "y(1) = 1"), 0.5, -0.125);
  EXPECT_EQ(solveOn("-1, 1", "y", legendre + "6*y = 0", "").status(), Status::Underdetermined);
  expectValue(solveOn("-1, 1", "y", legendre + "5*y = 3*t", ""), 0.5, 0.5);
}

TEST(HardOnRanks, TimeRunsBackward) {
  const LSCM::Solution solution = solveOn("1, -4", "y", "y'' = -y", "y(1) = sin(1), y'(1) = cos(1)");
  expectValue(solution, -3, std::sin(-3));
  EXPECT_NEAR(solution.sample({-3})[0].dx[0], std::cos(-3), 1e-7);
  EXPECT_EQ(solution.report().reached, -4);
  EXPECT_EQ(solveOn("0, 3", "y", "y' = y^2", "y(3) = 1").report().reached, 3);
  expectValue(solveOn("1, 0", "y", "y'' = 2", "y(0) = 0, y(1) = 1"), 0.5, 0.25);
  // 1 / (t - 2) ends at t = 2.
  const LSCM::Solution ended = solveOn("3, 0", "y", "y' = -y^2", "y(3) = 1");
  EXPECT_THAT(ended.report().message, testing::ContainsRegex("ends at t = (2|1.9999)"));
  EXPECT_NEAR(*ended.report().reached, 2, 1e-6);
  expectVerdict(solveOn("3, 0", "y", "y'' = -y", "y(3) = 1"), Status::Underdetermined, "y'(3)");
}

TEST(HardOnRanks, BoundsChooseTheBranchAndNameTheirBreach) {
  expectValue(solveOn("0, 1", "z", "z^2 = 1 + t", "", "bounds: {z: [-inf, 0]}\nguess: {z: 3}"), 1,
              -std::sqrt(2));
  // A tank that runs empty stays so.
  const LSCM::Solution tank =
      solveOn("0, 3", "h", "h' = -sqrt(h)", "h(0) = 1", "bounds: {h: [0, inf]}", 1e-6);
  expectValue(tank, 1, 0.25, 1e-6);
  expectValue(tank, 3, 0, 1e-6);
  EXPECT_GE(tank("h", 2.5), 0);
  expectVerdict(solveOn("0, 3", "h", "h' = -1 - h^2", "h(0) = 1", "bounds: {h: [0, 2]}"),
                Status::Inconsistent, "bounds [0, 2] of h");
  expectVerdict(solveOn("0, 1", "y", "y'' = 8", "y(0) = 0, y(1) = 0", "bounds: {y: [-0.9, inf]}"),
                Status::Inconsistent, "of y");
  expectVerdict(solveOn("0, 3", "x", "x' = cos(t)", "x(0) = 0", "bounds: {x: [-1, 0.9999]}"),
                Status::Inconsistent, "of x");
  expectValue(solveOn("0, 3", "x", "x' = sqrt(x)", "x(0) = 1e-20", "bounds: {x: [0, inf]}"), 3, 2.25);
  for (const char* bad : {"{y: [1, 0]}", "{y: 1}", "{y: [0, 1, 2]}", "{z: [0, 1]}", "{y': [0, 1]}"})
    EXPECT_THROW(solveOn("0, 1", "y", "y' = 1", "y(0) = 0", concat("bounds: ", bad)),
                 LSCM::Command::InputError)
        << bad;
}

TEST(HardOnRanks, SurplusEquationsHoldOrAreNamed) {
  for (const char* equations : {"x' = y, y' = -x, x^2 + y^2 = 1", "x^2 + y^2 = 1, x' = y, y' = -x"}) {
    expectValue(solveOn("0, 20", "x, y", equations, "x(0) = 0, y(0) = 1"), 20, std::sin(20));
    expectValue(solveOn("0, 20", "x, y", equations, "x(0) = 0", "guess: {y: 2}"), 20, std::sin(20));
  }
  expectVerdict(solveOn("0, 20", "x, y", "x' = y, y' = -x, x^2 + 1.001*y^2 = 1.001", "x(0) = 0, y(0) = 1"),
                Status::Inconsistent, "x^2 + 1.001*y^2 = 1.001");
  expectVerdict(solveOn("0, 10", "x", "x' = 0, x = 1 + exp(-((t - 3.3)/0.05)^2)", "x(0) = 1"),
                Status::Inconsistent, "3.3");
  // A pendulum with its hidden constraint and its energy, against the closed form in Jacobi functions.
  const std::string motion = "x'' = -l*x, y'' = -l*y - 9.81";
  const std::string energy = "x'^2 + y'^2 + 2*9.81*y = 0";
  for (const std::string& equations : {concat(motion, ", x^2 + y^2 = 1, x*x' + y*y' = 0, ", energy),
                                       concat(energy, ", ", motion, ", x^2 + y^2 = 1")})
    expectValue(solveOn("0, 1", "l, x, y", equations, "y(0) = 0, y'(0) = 0", "guess: {x: 1}"), 1,
                4.8562694074846766, 1e-7);
}

TEST(Hard, HighIndexMeetsATightToleranceInQuadruplePrecision) {
  const std::string chain =
      "interval: [0, 1]\nvariables: [a, b, c, d, e, f, g]\n"
      "equations: [a = sin(2*t), a' = b, b' = c, c' = d, d' = e, e' = f, f' = g]\n"
      "exact: {a: sin(2*t), b: 2*cos(2*t), c: -4*sin(2*t), d: -8*cos(2*t), e: 16*sin(2*t), f: 32*cos(2*t), "
      "g: -64*sin(2*t)}";
  for (const std::string& text :
       {contentOf(modelPath("servo-chain")), contentOf(modelPath("jordan-6")), chain}) {
    for (const double tolerance : {1e-12, 1e-9, 1e-6, 1e-3}) {
      const LSCM::Solution solution = solveText(text, tolerance);
      ASSERT_EQ(solution.status(), Status::Solved) << text << solution.report();
      EXPECT_LE(trueError(solution, jobOf(text).exact), tolerance) << text;
    }
  }
}

TEST(Hard, AProblemWithoutASolutionIsNotToldToAddACondition) {
  for (const char* equation : {"x'' = exp(x)", "x'' = 1 + x^2", "x'' = 1/(1 + x^2)", "x'' = 1"}) {
    const LSCM::Report report = solveOn("0, 1", "x", equation, "x'(0) = 0, x'(1) = 0").report();
    EXPECT_THAT(report.status, testing::AnyOf(Status::NotConverged, Status::Inconsistent))
        << equation << report;
  }
}

TEST(Hard, ACoarseFixedMeshDrawsAWarning) {
  const LSCM::Command::Job job = jobOf(
      "{interval: [0, 1], variables: [y], equations: [y'' = -9000*y], conditions: [y(0) = 0, y(1) = 1]}");
  EXPECT_THAT(solve(job.problem, fixed(3, 2)).report().warnings,
              testing::Contains(HasSubstr("does not resolve")));
  EXPECT_THAT(solve(job.problem, fixed(8, 100)).report().warnings, testing::IsEmpty());
}

TEST(Hard, AbsoluteTolerancesGoByName) {
  const std::string model =
      "interval: [0, 40]\nvariables: [x, y]\nequations: [x' = -x, y' = 1]\nconditions: [x(0) = 1, y(0) = "
      "0]\n";
  for (const LSCM::Command::Job& job : {jobOf(model + "solver: {Absolute Tolerance: {x: 1e-30}}"),
                                        jobOf(model, {"Absolute Tolerance={y: 1, x: 1e-30}"})})
    EXPECT_NEAR(solve(job.problem, job.settings)("x", 40) / std::exp(-40), 1, 1e-6);
  const LSCM::Command::Job misspelt = jobOf(model, {"Absolute Tolerance={X: 1}"});
  EXPECT_THAT([&] { solve(misspelt.problem, misspelt.settings); },
              Refuses<std::invalid_argument>("\"X\"", "nearest name is \"x\""));
}

TEST(Hard, AnEarlierTableIsTheGuess) {
  const Folder files;
  const std::string bratu =
      "interval: [0, 1]\nparameters: {k: 1}\nvariables: [y]\nequations: [y'' = -k*exp(y)]\nconditions: [y(0) "
      "= 0, y(1) = 0]\n";
  ASSERT_EQ(lscm({"solve", files.write("upper.yaml", bratu + "guess: {y: 4*sin(pi*t)}"), "--param", "k=1.3",
                  "--csv", files / "upper.csv"})
                .code,
            0);
  const std::string model = files.write("plain.yaml", bratu);
  const Support::Run run =
      lscm({"solve", model, "--guess", files / "upper.csv", "--at", "0.5", "--json", "-"});
  EXPECT_NEAR(run.json()["values"]["y"][0].get<double>(), 2 * std::log(std::cosh(10.938702772122 / 4)), 1e-7);
  for (const auto& [table, part] : {std::pair("y\n1\n", "column t"), std::pair("t,z\n0,1\n", "no variable"),
                                    std::pair("t,y\n0,one\n", "row 2")}) {
    const Support::Run bad = lscm({"solve", model, "--guess", files.write("bad.csv", table)});
    EXPECT_EQ(bad.code, 2);
    EXPECT_THAT(bad.err, HasSubstr(part));
  }
}

}  // namespace
