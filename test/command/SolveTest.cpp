#include "command/Tools.hpp"
#include "paper/Problems.hpp"

using namespace Support;
using testing::HasSubstr;
using testing::StartsWith;

namespace {

std::vector<std::string> circuit(const std::vector<std::string>& more) {
  std::vector<std::string> arguments{
      "solve", modelPath("periodic-circuit"), "--set", "Degree=14", "--set", "Intervals=4"};
  arguments.insert(arguments.end(), more.begin(), more.end());
  return arguments;
}

TEST(FixedOnRanks, ReachesTheAccuracyOfTheAnswers) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {"jay", {"Degree=8", "Intervals=16"}},
      {"pendulum-target", {"Degree=12", "Intervals=5"}},
      {"interior-condition", {"Degree=14", "Intervals=5"}},
      {"periodic-circuit", {"Degree=14", "Intervals=4"}},
      {"servo-chain", {"Degree=22", "Intervals=8", "Refinement=Extended"}}};
  for (const auto& [name, settings] : cases) {
    const LSCM::Command::Job job = galleryJob(name, settings);
    const LSCM::Solution solution = solve(job.problem, job.settings);
    ASSERT_EQ(solution.status(), LSCM::Status::Solved) << name << solution.report();
    EXPECT_LT(errorAgainst(answers()[name], solution), answers()[name]["tolerance"].get<double>()) << name;
  }
}

TEST(FixedOnRanks, ConvergesOnJaysProblemWithTheOrderOfTheTheory) {
  for (const int degree : {4, 5}) {
    const LSCM::Command::Job job = galleryJob("jay");
    const auto error = [&](int intervals) {
      return solve(job.problem, fixed(degree, intervals)).errors(job.exact).h1;
    };
    EXPECT_GT(std::log2(error(32) / error(64)), degree - 2 - 0.1);
  }
}

TEST(Command, GivesTheErrorsOfTheLibrary) {
  for (const auto& [name, example] :
       {std::pair("campbell-moore", Paper::campbellMoore(5)), std::pair("paper-index3", Paper::indexThree()),
        std::pair("paper-index4", Paper::indexFour())}) {
    for (const auto& [degree, intervals, refinement] :
         {std::tuple(5, 20, "Working"), std::tuple(5, 160, "Extended")}) {
      const double expected =
          solve(example.problem, unscaled(degree, intervals).set("Refinement", refinement))
              .errors(example.exact)
              .h1;
      const Support::Run run =
          lscm({"solve", modelPath(name), "--set", "Degree=" + std::to_string(degree), "--set",
                "Intervals=" + std::to_string(intervals), "--set", "Scaling=None", "--set",
                std::string("Refinement=") + refinement, "--json", "-"});
      EXPECT_NEAR(run.json()["error"]["h1"].get<double>() / expected, 1, 0.01) << name << ' ' << refinement;
    }
  }
}

TEST(Command, WritesTheReportOfTheContractOnOneAndTwoRanks) {
  for (const int ranks : {1, 2}) {
    const Support::Run run = lscm(circuit({"--at", "1,pi", "--json", "-"}), ranks);
    ASSERT_EQ(run.code, 0) << run.err;
    const nlohmann::json report = run.json();
    for (const char* key : {"message", "index", "degrees_of_freedom", "error_estimate", "error", "seconds"})
      EXPECT_TRUE(report.contains(key)) << key;
    EXPECT_EQ(report["status"], "solved");
    EXPECT_EQ(report["intervals"], 4);
    EXPECT_EQ(report["reached"], 2 * std::acos(-1.0));
    EXPECT_EQ(report["t"][1], std::acos(-1.0));
    EXPECT_NEAR(report["values"]["e1"][0].get<double>(), std::sin(1), 1e-12);
  }
}

TEST(Command, PrintsAReportAndATableOrCsvAlone) {
  EXPECT_THAT(lscm(circuit({})).out,
              testing::AllOf(StartsWith("solved"), HasSubstr("e2"), HasSubstr("0.587785252")));
  EXPECT_THAT(lscm(circuit({"--samples", "3", "--csv", "-"})).out,
              testing::MatchesRegex("t,e1,e2,j\n0,[^\n]*\n3.141592653589793,[^\n]*\n6[^\n]*\n"));
  const std::string help = lscm({"--help"}).out;
  const auto valid = LSCM::Solver::getValidParameters();
  for (const auto& entry : *valid) EXPECT_THAT(help, HasSubstr(entry.first));
}

TEST(Command, ReplacesAParameter) {
  const Support::Run run = lscm({"solve", modelPath("gear-petzold"), "--param", "eta=2", "--set",
                                 "Intervals=3", "--at", "1", "--json", "-"});
  EXPECT_NEAR(run.json()["values"]["x1"][0].get<double>(), std::sin(1) + 2 * std::cos(1), 1e-9);
}

TEST(Command, ExitsWithTwoForBadUsage) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{}, "Usage"},
      {{"solve", "no-such.yaml"}, "no-such.yaml: cannot be read"},
      {circuit({"--set", "Nodes=Gaus"}), "\"Gauss\""},
      {circuit({"--param", "q=1"}), "no parameter \"q\""},
      {circuit({"--at", "7"}), "outside"},
      {circuit({"--at", "1", "--samples", "3"}), "--samples"},
      {circuit({"--csv", "-", "--json", "-"}), "two outputs"},
      {circuit({"--csv", "/no/such/folder.csv"}), "cannot be written"},
      {circuit({"--csv", "/dev/full"}), "No space"},
      {circuit({"--plot", "a.gif"}), ".svg"}};
  for (const auto& [arguments, message] : cases) {
    const Support::Run run = lscm(arguments);
    EXPECT_EQ(run.code, 2) << message;
    EXPECT_THAT(run.err, HasSubstr(message));
  }
  EXPECT_EQ(lscm(circuit({"--csv", "/no/such/folder.csv"}), 2).code, 2);
}

TEST(Command, AFailedRunLeavesTheOldFileAndStillReports) {
  const Folder folder;
  const std::string old = folder.write("values.csv", "precious");
  const Support::Run run =
      lscm({"solve", modelPath("no-real-solution"), "--set", "Intervals=2", "--csv", old, "--json", "-"});
  EXPECT_EQ(run.code, 1);
  EXPECT_NE(run.json()["status"], "solved");
  EXPECT_EQ(contentOf(old), "precious");
  const std::string model = folder.write("model.yaml", contentOf(modelPath("jay")));
  EXPECT_THAT(lscm({"solve", model, "--json", model}).err, HasSubstr("replace the model"));
}

TEST(Command, PlotsInThreeFormatsWhateverTheFileIsCalled) {
  const Folder folder;
  for (const auto& [ending, magic] :
       {std::pair(".svg", "<?xml"), std::pair(".png", "\x89PNG"), std::pair(".pdf", "%PDF")}) {
    const std::string path = folder / (std::string("|a'b\" `c` $(d);") + ending);
    ASSERT_EQ(lscm(circuit({"--plot", path})).code, 0);
    EXPECT_THAT(contentOf(path), StartsWith(magic));
  }
  EXPECT_THAT(lscm(circuit({"--plot", "-"})).out,
              testing::AllOf(HasSubstr(">e1<"), HasSubstr(">e2<"), HasSubstr(">j<")));
  const Support::Run missing = lscm(circuit({"--plot", folder / "a.svg"}), 1, "PATH=/nowhere");
  EXPECT_EQ(missing.code, 2);
  EXPECT_THAT(missing.err, HasSubstr("gnuplot is missing"));
}

}  // namespace
