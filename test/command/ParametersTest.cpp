// Free parameters, sensitivities, fits and continuation, through the command.

#include <cmath>

#include "base/Text.hpp"
#include "command/Tools.hpp"
#include "command/batch/Cases.hpp"
#include "command/input/DataFile.hpp"
#include "command/input/Decode.hpp"

using namespace Support;
using LSCM::Details::concat;
using nlohmann::json;
using testing::HasSubstr;

namespace {

json reportOf(std::vector<std::string> arguments, int ranks = 1) {
  arguments.insert(arguments.end(), {"--json", "-"});
  const Support::Run run = lscm(arguments, ranks);
  return run.code < 2 ? run.json() : json{{"status", run.err}};
}

json reportOfText(const char* command, const std::string& model, std::vector<std::string> arguments,
                  const std::string& data = "") {
  const Folder folder;
  arguments.insert(arguments.begin(), {command, folder.write("m.yaml", model)});
  if (!data.empty()) arguments.insert(arguments.end(), {"--data", folder.write("d.csv", data)});
  return reportOf(arguments);
}

void expectNear(const json& found, double right, double tolerance = 1e-8) {
  ASSERT_TRUE(found.is_number()) << "instead of " << right;
  EXPECT_NEAR(found.get<double>(), right, tolerance * (1 + std::abs(right)));
}

TEST(Parameters, AnEigenvalueIsNormalisedByAnIntegral) {
  for (const int ranks : {1, 2}) {
    json report = reportOf({"solve", modelPath("eigenvalue"), "--at", "0.25"}, ranks);
    EXPECT_EQ(report["status"], "solved");
    EXPECT_EQ(report["degrees_of_freedom"], 3);
    expectNear(report["parameters"]["lambda"], 4 * M_PI * M_PI);
    expectNear(report["values"]["y"][0], std::sqrt(2));
  }
}

TEST(Parameters, TheTimeOfAFallIsAnEllipticIntegral) {
  json report = reportOf({"solve", modelPath("fall-time"), "--at", "T"});
  EXPECT_EQ(report["status"], "solved");
  expectNear(report["parameters"]["T"], std::comp_ellint_1(std::sqrt(0.5)) / std::sqrt(9.81));
  expectNear(report["values"]["tension"][0], 3 * 9.81);
}

/// Time scales with the root of g, so dx/dg = t x' / (2 g). The tension is -3 g y.
TEST(Parameters, ThePendulumDependsOnGravityThroughItsClock) {
  json report =
      reportOf({"solve", modelPath("pendulum"), "--param", "T=10", "--at", "10", "--sensitivity", "g"});
  ASSERT_EQ(report["status"], "solved");
  const auto at = [&](const char* name) { return report["values"][name][0].get<double>(); };
  expectNear(report["sensitivities"]["g"]["x"][0], 10 * at("u") / (2 * 9.81));
  expectNear(report["sensitivities"]["g"]["lam"][0], -3 * at("y") - 15 * at("v"));
}

TEST(Parameters, DerivativesPassSwitchesDiscreteValuesAndBackwardTime) {
  const std::string head = "parameters: {a: 2, b: a/4}\nvariables: [x]\n";
  const std::string forward = head + "interval: [0, 1]\nconditions: [x(0) = 0]\n";
  // The closed forms at the last time are a b + 1 - b, then 1 + 3 (1 - 1/a), then 1 + a^2 (1 - 1/a), and a^2
  // e^a.
  for (const auto& [model, slope] : std::vector<std::pair<std::string, double>>{
           {forward + "equations: ['x'' = if(t < b, a, 1)']", 0.75},
           {forward + "equations: ['x'' = if(x < 1, a, 3)']", 0.75},
           {forward + "discrete: {d: 1}\nequations: [x' = a*d]\nevents: {when: x > 1, set: {d: 1/t}}", 3},
           {head + "interval: [1, 0]\nconditions: [x(1) = a^2]\nequations: [x' = -a*x]", 8 * std::exp(2)}}) {
    json report = reportOfText("solve", model, {"--sensitivity", "a", "--samples", "2"});
    EXPECT_EQ(report["status"], "solved") << model << report["message"];
    expectNear(report["sensitivities"]["a"]["x"][1], slope);
  }
}

TEST(Parameters, ADerivativeThatIsNotThereIsNotGiven) {
  json fixedTwice = reportOfText("solve",
                                 "interval: [0, 1]\nparameters: {a: 1}\nvariables: [x, y]\nequations: [x' = "
                                 "y, x = a*exp(t)]\nconditions: [x(0) = 1]",
                                 {"--sensitivity", "a"});
  EXPECT_EQ(fixedTwice["status"], "inconsistent");
  EXPECT_THAT(fixedTwice["message"].dump(), HasSubstr("x(0) = 1"));
  json sliding = reportOfText("solve",
                              "interval: [0, 2]\nparameters: {a: 1}\nvariables: [x]\nequations: [x' = "
                              "-a*sign(x)]\nconditions: [x(0) = 1]",
                              {"--sensitivity", "a"});
  EXPECT_THAT(sliding["message"].dump(), HasSubstr("slides"));
  EXPECT_FALSE(sliding.contains("sensitivities"));
  const std::string moving =
      "interval: [0, T]\nparameters: {T: 2, n: 2}\nvariables: [u[1..n]]\nequations: [\"u[i]' = 1 for i in "
      "1..n\"]\nconditions: [\"u[i](1) = 0 for i in 1..n\"]";
  EXPECT_THAT(reportOfText("solve", moving, {"--sensitivity", "T"})["status"].dump(),
              HasSubstr("moves within the interval"));
  EXPECT_THAT(reportOfText("solve", moving, {"--sensitivity", "n"})["status"].dump(),
              HasSubstr("cannot set a range"));
}

TEST(Parameters, ADerivativeOnASwitchOrWithoutDigitsDrawsAWarning) {
  const auto warningsOf = [](const char* a, const char* slope) {
    return reportOfText(
               "solve",
               concat("interval: [0, 2]\nparameters: {a: ", a,
                      "}\nvariables: [x]\nequations: [\"x' = ", slope, "\"]\nconditions: [x(0) = 1]"),
               {"--sensitivity", "a"})["warnings"]
        .dump();
  };
  for (const char* const slope : {"if(t > a, 1, 0)", "abs(a)", "sign(a)", "a - abs(x - 1)"})
    EXPECT_THAT(warningsOf("0", slope), HasSubstr("sits on the switch")) << slope;
  EXPECT_EQ(warningsOf("0.5", "if(t > a, 1, 0)"), "[]");
  EXPECT_THAT(warningsOf("1e-10", "a*sin(40*t) - x"), HasSubstr("few right digits"));
}

TEST(Parameters, ACycleThatFallsToRestPointsToTheGuess) {
  json report = reportOfText(
      "solve",
      "interval: [0, T]\nparameters: {T: 6}\nfree: [T]\nvariables: [x]\nequations: [x'' = (1 - x^2)*x' - x]\n"
      "conditions: [x(0) = x(T), x'(0) = 0, x'(T) = 0]\nguess: {x: 0.5*cos(2*pi*t/6)}",
      {});
  EXPECT_THAT(report["message"].dump(), HasSubstr("another guess"));
}

/// The figures are those of a fit of the matrix exponential by SciPy. Box and others have published 19.87.
TEST(Parameters, AlphaPineneHasItsPublishedSumOfSquares) {
  json report =
      reportOf({"fit", modelPath("pinene-fit"), "--data",
                concat(LSCM_SOURCE_DIR, "/examples/models/pinene-fit.csv"), "--free", "k1,k2,k3,k4,k5"});
  ASSERT_EQ(report["status"], "solved");
  expectNear(report["sum_of_squares"], 19.87216693424709);
  EXPECT_NEAR(report["parameters"]["k4"].get<double>() / 0.00027446793117713857, 1, 1e-6);
  EXPECT_NEAR(report["standard_errors"]["k4"].get<double>() / 2.3206555656822655e-05, 1, 1e-6);
}

const std::string line =
    "interval: [0, 3]\nparameters: {a: 1, b: 1, c: 1}\nvariables: [x]\nequations: [x' = a*b]\nconditions: "
    "[x(0) = c]\noutputs: {twice: 2*x}\n";

/// The weighted line through the origin has the slope sum(w t x) / sum(w t^2) = 41 / 17.
TEST(Parameters, AFitTakesWeightsGapsOutputsAndBounds) {
  const std::string data = "t,x,twice,x_sigma\n1,3,,1\n2,NA,6,\n0,0,,0.5\n3,,,\n";
  json plain = reportOfText("fit", line, {"--free", "a", "--param", "c=0"}, data);
  expectNear(plain["parameters"]["a"], 27.0 / 17);
  expectNear(plain["standard_errors"]["a"], std::sqrt((45 - 27.0 * 27 / 17) / 2 / 17), 1e-7);
  json weighted =
      reportOfText("fit", line, {"--free", "a", "--param", "c=0"}, "t,x,x_sigma\n1,1,1\n2,5,0.5\n");
  expectNear(weighted["parameters"]["a"], 41.0 / 17);
  json bounded =
      reportOfText("fit", line + "bounds: {c: [0, inf]}", {"--free", "a,c"}, "t,x\n1,1\n2,5\n3,9\n");
  expectNear(bounded["parameters"]["c"], 0);
  expectNear(bounded["parameters"]["a"], 38.0 / 14);
  EXPECT_THAT(bounded["warnings"].dump(), HasSubstr("c is at its bound"));
}

TEST(Parameters, AFitNamesWhatTheDataLeaveOpen) {
  json report = reportOfText("fit", line, {"--free", "a,b,c"}, "t,x\n0,1\n1,3.1\n2,4.9\n3,7\n");
  EXPECT_EQ(report["status"], "underdetermined");
  EXPECT_EQ(report["undetermined"], json({"a", "b"}));
  expectNear(report["parameters"]["c"], 1.03);
}

TEST(Parameters, AFitLeavesAPlateauAndAMaximum) {
  for (const char* const start : {"0", "1e-12", "0.01", "100"}) {
    json report = reportOfText("fit",
                               "interval: [0, 1]\nparameters: {k: 1}\nvariables: [x]\nequations: [x' = "
                               "-k^2*x]\nconditions: [x(0) = 1]",
                               {"--free", "k", "--param", concat("k=", start)}, "t,x\n1,0.5\n");
    ASSERT_EQ(report["status"], "solved") << start << report["message"];
    EXPECT_NEAR(std::abs(report["parameters"]["k"].get<double>()), std::sqrt(std::log(2)), 1e-7);
  }
}

/// From a small k, the first step leads to a solution 1 / (1 - k t) that blows up.
TEST(Parameters, AFailedTrialShortensTheStep) {
  json report = reportOfText("fit",
                             "interval: [0, 1]\nparameters: {k: 0.1}\nvariables: [x]\nequations: [x' = "
                             "k*x^2]\nconditions: [x(0) = 1]",
                             {"--free", "k"}, "t,x\n1,10\n");
  EXPECT_EQ(report["status"], "solved") << report["message"];
  expectNear(report["parameters"]["k"], 0.9);
}

/// The fold is at 8 u^2 / cosh(u)^2, where u tanh u = 1.
TEST(Parameters, BratusBranchTurnsAtItsFoldAndComesBack) {
  const double u = 1.1996786402577338;
  for (const int ranks : {1, 2}) {
    json report = reportOf({"continue", modelPath("bratu-fold"), "--vary", "lambda=0.5:4"}, ranks);
    ASSERT_EQ(report["status"], "solved");
    ASSERT_EQ(report["folds"].size(), 1U);
    expectNear(report["folds"][0], 8 * std::pow(u / std::cosh(u), 2));
    EXPECT_EQ(report["branch"]["lambda"].back(), 0.5);
    EXPECT_GT(report["branch"]["max(y)"].back(), 5);
  }
}

TEST(Parameters, ABranchThatRunsOffAtAnEndOfItsRangeIsComplete) {
  json report =
      reportOf({"continue", modelPath("bratu-fold"), "--vary", "lambda=0:4", "--set", "Tolerance=1e-6"});
  EXPECT_EQ(report["status"], "solved") << report["message"];
  EXPECT_GT(report["branch"]["max(y)"].back(), 15);
}

/// p = x^3 - x has its folds at 2 / sqrt(27) and minus that, and p = log x has no point beyond x's bound.
TEST(Parameters, ABranchPassesTwoFoldsInAnyUnitsOrIsKeptAsFarAsItGoes) {
  for (const auto& [unit, offset] : {std::pair(1.0, 0.0), {1e-5, 0}, {1e6, 0}, {1, 1000}, {0.3, 300}}) {
    json report =
        reportOfText("continue",
                     concat("interval: [0, 1]\nparameters: {p: 0}\nvariables: [y]\nlet: {x: (y - ", offset,
                            ")/", unit, "}\nequations: [x^3 - x = p]\nguess: {y: ", offset - 2 * unit, "}"),
                     {"--vary", "p=-3:3"});
    ASSERT_EQ(report["folds"].size(), 2U) << report["message"];
    expectNear(report["folds"][0], 2 / std::sqrt(27));
    expectNear(report["folds"][1], -2 / std::sqrt(27));
  }
  json ended = reportOfText("continue",
                            "interval: [0, 1]\nparameters: {p: 0}\nvariables: [x]\nequations: [log(x) = "
                            "p]\nguess: {x: 1}\nbounds: {x: [0.5, 2]}",
                            {"--vary", "p=0:3"});
  EXPECT_NE(ended["status"], "solved");
  EXPECT_THAT(ended["message"].dump(), HasSubstr("bounds"));
  expectNear(ended["branch"]["p"].back(), std::log(2), 1e-5);
}

/// A stirred tank. Its hot branch passes within exp(-B/2) of one with x > 1, which goes on in a straight
/// line.
TEST(Parameters, ABranchDoesNotLeapToOneThatComesClose) {
  for (const auto& [b, range] : {std::pair(14.0, "Da=0:0.05"), {14, "Da=1e-5:0.05"}, {20, "Da=0:0.03"}}) {
    json report = reportOfText("continue",
                               concat("interval: [0, 1]\nparameters: {Da: 0}\nvariables: [x]\n"
                                      "equations: [x = Da*(1 - x)*exp(",
                                      b, "*x)]"),
                               {"--vary", range});
    ASSERT_EQ(report["folds"].size(), 2U) << report["message"];
    for (const int fold : {0, 1}) {
      const double x = (1 + (2 * fold - 1) * std::sqrt(1 - 4 / b)) / 2;
      EXPECT_NEAR(report["folds"][fold].get<double>() / (x / (1 - x) * std::exp(-b * x)), 1, 1e-7);
    }
    EXPECT_GT(report["branch"]["max(x)"].back(), 0.9999);
  }
}

TEST(Parameters, ABranchTurnsAtAPitchforkHoweverNearlyPerfect) {
  for (const double flaw : {0.0, 1e-5, 1e-6}) {
    json report = reportOfText("continue",
                               concat("interval: [0, 1]\nparameters: {p: 1}\nvariables: [x]\nguess: {x: -1}\n"
                                      "equations: [x'' = 0]\nconditions: [x'(0) = 0, p*x(1) - x(1)^3 + ",
                                      flaw, " = 0]"),
                               {"--vary", "p=1:-1"});
    ASSERT_EQ(report["status"], "solved") << report["message"];
    ASSERT_EQ(report["folds"].size(), 1U);
    EXPECT_NEAR(report["folds"][0].get<double>(), 3 * std::cbrt(flaw * flaw / 4), 1e-10);
  }
}

TEST(Parameters, RangesFollowTheFlagsAndHeadersAreQuoted) {
  const Folder folder;
  const std::string model = folder.write(
      "m.yaml", "interval: [0, 2]\nparameters: {a: 2, k: 1}\nvariables: [x]\nequations: [x = k + 0*a]");
  EXPECT_THAT(lscm({"continue", model, "--vary", "k=1:2", "--at", "min(1,2)", "--csv", "-"}).out,
              testing::StartsWith("k,\"x(min(1,2))\"\n"));
  const LSCM::Command::Cases cases = LSCM::Command::sweepCases(
      {"k=1:a:2"}, LSCM::Command::readModelFile(LSCM::Command::readFile(model, 1000), model),
      {{{"a", ""}, {"5", ""}}});
  EXPECT_EQ(cases.values, (std::vector<double>{1, 5}));
}

TEST(Sheets, LeaveOutTotalsAndRemarksAndTakeAnyCase) {
  using LSCM::Command::readCases;
  const LSCM::Command::Cases cases =
      readCases("label,K,remarks\nlow,1,first try\nmean,2,\nTotal,3,\n", "c.csv", {"k", "g"});
  EXPECT_EQ(cases.names, std::vector<std::string>{"k"});
  EXPECT_EQ(cases.values, (std::vector<double>{1, 2}));
  EXPECT_THAT(cases.warnings, testing::ElementsAre(HasSubstr("remarks"), HasSubstr("row 4")));
  EXPECT_THAT(
      [] {
        readCases("k,gg\n1,2\n", "c.csv", {"k", "g"});
      },
      Refuses<std::runtime_error>("\"gg\"", "\"g\""));
  EXPECT_THAT(
      [] {
        readCases("g,KM\n1,2\n", "c.csv", {"Km", "km", "g"});
      },
      Refuses<std::runtime_error>("\"KM\""));
  const LSCM::Command::Data data =
      LSCM::Command::readData("Time (s);X [m]\ns;m\n1;0,5\n2;n/a\nSum;0,5\n", "d.csv", {"x"});
  ASSERT_EQ(data.measurements.size(), 1U);
  EXPECT_EQ(data.measurements[0].value, 0.5);
  EXPECT_EQ(readCases("k\n1 230.5\n\uFF11\uFF0E\uFF15\n", "c.csv", {"k"}).values,
            (std::vector<double>{1230.5, 1.5}));
  EXPECT_THAT([] { readCases("k\n1\n12 30\n", "c.csv", {"k"}); }, Refuses<std::runtime_error>("12 30"));
  const LSCM::Command::TablePoints points =
      LSCM::Command::readTableFile("t,q,note\n0,1,dry\n1,3,\nTotal,4,\n", "t.csv", "inflow", std::nullopt);
  EXPECT_EQ(points.values, (std::vector<double>{1, 3}));
  EXPECT_EQ(points.warnings.size(), 2U);
}

}  // namespace
