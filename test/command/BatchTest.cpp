#include <filesystem>

#include "command/Tools.hpp"
#include "command/batch/Cases.hpp"

using namespace Support;
using LSCM::Command::InputError;
using testing::ElementsAre;
using testing::HasSubstr;
using Arguments = std::vector<std::string>;

namespace {

const std::string decay =
    "{interval: [0, T], parameters: {k: 1, T: 2, x0: 1}, variables: [x], equations: [x' = -k*x], conditions: "
    "[x(0) = x0]}";

LSCM::Command::Cases casesOf(const std::string& bytes) {
  return LSCM::Command::readCases(bytes, "cases.csv", {"k", "mass"});
}

std::vector<Arguments> tableOf(const std::string& path) {
  std::vector<Arguments> rows;
  std::istringstream lines(contentOf(path));
  for (std::string line; std::getline(lines, line);) {
    std::istringstream cells(line + ',');
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');) rows.back().push_back(cell);
  }
  return rows;
}

std::size_t keptLines(const std::string& folder) {
  std::size_t count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder + "/kept")) {
    const std::string text = contentOf(entry.path());
    count += std::count(text.begin(), text.end(), '\n');
  }
  return count;
}

TEST(CaseTable, IsReadAsSpreadsheetsSaveIt) {
  std::string wide = "\xFF\xFE";
  for (const char c : std::string("k\tmass\r\n1,5\t-2\r\n0,001\t4\r\n")) wide += {c, '\0'};
  for (const std::string& bytes :
       Arguments{"k,mass\n1.5,-2\n1e-3,4", "\xEF\xBB\xBFk,mass\r\n1.5,-2\r\n0.001,4\r\n", wide,
                 "k;mass\n1,5;-2\n1,0E-03;4\n", "sep=;\nk;mass\n1,5;\u22122\n0,001;+4\n",
                 "\"k\",\"mass\"\n\"1,5\",\"-2\"\n\"0.001\", 4 \n",
                 "Runs of M\xE4rz, 2024,,\n,,\nk,mass,\n\n1.5,-2,\n,,\n1d-3,4,\n\n",
                 ",k,mass\n,1.5,-2\n,0.001,4\n"}) {
    EXPECT_THAT(casesOf(bytes).names, ElementsAre("k", "mass")) << bytes;
    EXPECT_THAT(casesOf(bytes).values, ElementsAre(1.5, -2, 1e-3, 4)) << bytes;
  }
  EXPECT_THAT(casesOf("k\n1,5\n2,25\n").values, ElementsAre(1.5, 2.25));
  EXPECT_THAT(casesOf("Case,k\n\"a, \"\"b\"\"\nc\",1\n").labels, ElementsAre("a, \"b\"\nc"));
}

TEST(CaseTable, NamesABadColumnOrCellWithItsRow) {
  const auto reading = [](const std::string& bytes) { return [bytes] { casesOf(bytes); }; };
  EXPECT_THAT(reading("Title\n\nk,mas\n1,2\n"), Refuses<InputError>("row 3", "\"mas\"", "\"mass\""));
  EXPECT_THAT(reading("kk,mas\n1,2\n"), Refuses<InputError>("row 1", "\"kk\""));
  EXPECT_THAT(reading("k,mass\n1,2\n\n3,heavy\n"), Refuses<InputError>("row 4", "\"mass\"", "\"heavy\""));
  EXPECT_THAT(reading("k,mass\n1\n"), Refuses<InputError>("row 2", "empty"));
  EXPECT_THAT(reading("k,mass\n1,5,2\n"), Refuses<InputError>("row 2", "decimal commas"));
  EXPECT_THAT(reading("k,mass\n\"1,234\",2\n"), Refuses<InputError>("row 2", "thousands"));
  EXPECT_THAT(reading("k;mass\n1.234;2,5\n"), Refuses<InputError>("row 2", "thousands"));
  EXPECT_THAT(reading("k,mass\n01/02/2024,nan\n"), Refuses<InputError>("row 2", "01/02/2024"));
  EXPECT_THAT(reading("k,k\n1,2\n"), Refuses<InputError>("twice"));
  EXPECT_THAT(reading("k,mass\n"), Refuses<InputError>("no cases"));
}

TEST(BatchCommand, SweepsAGrid) {
  const Folder folder;
  const Support::Run run = lscm({"batch", folder.write("m.yaml", decay), "--sweep", "k=0.1:0.4:4", "--sweep",
                                 "T=1:2:2", "--at", "0.5,T", "--out", folder / "out"},
                                2);
  ASSERT_EQ(run.code, 0) << run.err;
  const std::vector<Arguments> table = tableOf(folder / "out/results.csv");
  ASSERT_EQ(table.size(), 9U);
  EXPECT_THAT(table[0], ElementsAre("case", "k", "T", "status", "x(0.5)", "x(T)"));
  EXPECT_THAT(table[6], ElementsAre("6", "0.3", "2", "solved", testing::_, testing::_));
  EXPECT_NEAR(std::stod(table[6][5]), std::exp(-0.6), 1e-8);
}

TEST(BatchCommand, RecordsAFailingCaseAndKeepsLabelsFromBeingFormulas) {
  const Folder folder;
  const std::string cases = folder.write("cases.csv", "label,T\n=1+1,1\n@cmd,0\n plain ,2\n");
  const Support::Run run =
      lscm({"batch", folder.write("m.yaml", decay), "--cases", cases, "--out", folder / "out"});
  EXPECT_EQ(run.code, 1);
  EXPECT_THAT(run.err, HasSubstr("case 2: error"));
  const std::vector<Arguments> table = tableOf(folder / "out/results.csv");
  EXPECT_THAT(table[1], ElementsAre("'=1+1", "1", "solved", testing::_));
  EXPECT_THAT(table[2], ElementsAre("'@cmd", "0", "error", ""));
  EXPECT_EQ(table[3][0], "plain");
}

TEST(BatchCommand, WarnsOfLabelsInAGuessedEncodingAndTakesTheirCorrection) {
  const Folder folder;
  const auto run = [&folder](const std::string& label) {
    return lscm({"batch", folder.write("m.yaml", decay), "--cases",
                 folder.write("cases.csv", "label,T\n" + label + ",1\n"), "--out", folder / "out"});
  };
  EXPECT_THAT(run("\xCC\xE0\xF0\xF1").err, HasSubstr("Windows-1252"));
  EXPECT_EQ(run("Марс").err, "");
  EXPECT_EQ(tableOf(folder / "out/results.csv")[1][0], "Марс");
}

TEST(BatchCommand, RefusesTheFolderOfAnotherJob) {
  const Folder folder;
  const std::string model = folder.write("m.yaml", decay);
  ASSERT_EQ(lscm({"batch", model, "--sweep", "k=1:2:2", "--out", folder / "out"}).code, 0);
  const std::string results = contentOf(folder / "out/results.csv");
  for (const Arguments& more : {Arguments{"--sweep", "k=1:3:2"},
                                {"--sweep", "k=1:2:2", "--set", "Tolerance=1e-3"},
                                {"--sweep", "k=1:2:2", "--at", "1"}}) {
    Arguments arguments{"batch", model, "--out", folder / "out"};
    arguments.insert(arguments.end(), more.begin(), more.end());
    const Support::Run run = lscm(arguments);
    EXPECT_EQ(run.code, 2);
    EXPECT_THAT(run.err, HasSubstr("another job"));
  }
  EXPECT_EQ(contentOf(folder / "out/results.csv"), results);
  EXPECT_EQ(lscm({"batch", folder.write("commented.yaml", "# A comment\n" + decay), "--sweep", "k=1:2:2",
                  "--out", folder / "out"})
                .code,
            0);
}

TEST(BatchCommand, ResumesAfterAKillAndAfterAFullDisk) {
  const Folder folder;
  const auto command = [&folder](const std::string& out) {
    return Arguments{"batch",   modelPath("pendulum"), "--param", "T=5",
                     "--sweep", "g=5:10:300",          "--out",   folder / out};
  };
  ASSERT_EQ(lscm(command("whole"), 2).code, 0);

  // The batch is killed as soon as it has kept ten cases.
  const std::string killer = folder.write(
      "kill.sh", "\"$@\" &\nuntil [ \"$(cat " + folder / "killed" +
                     "/kept/* 2>/dev/null | wc -l)\" -ge 10 ]; do sleep 0.005; done\nkill -9 $!\nwait $!\n");
  EXPECT_EQ(lscm(command("killed"), 1, "timeout 100 bash " + killer).code, 128 + 9);
  // A limit of 4 KiB on every file stands for the full disk, and cuts a line short.
  const Support::Run full =
      lscm(command("full"), 1, "bash " + folder.write("limit.sh", "ulimit -f 4\nexec \"$@\"\n"));
  EXPECT_EQ(full.code, 2);
  EXPECT_THAT(full.err, HasSubstr("resumes"));

  for (const auto& [out, ranks] : {std::pair("killed", 3), std::pair("full", 1)}) {
    const std::size_t kept = keptLines(folder / out);
    EXPECT_THAT(kept, testing::AllOf(testing::Ge(10U), testing::Lt(300U)));
    EXPECT_THAT(lscm(command(out), ranks).out, HasSubstr(LSCM::Details::concat('(', kept, " kept")));
    EXPECT_EQ(keptLines(folder / out), 300U);
    EXPECT_EQ(contentOf(folder / out + "/results.csv"), contentOf(folder / "whole/results.csv"));
  }
}

TEST(BatchCommand, ResumesAStoredFolderOfFormatOne) {
  const Folder folder;
  const std::string stored = LSCM_SOURCE_DIR "/test/data/batch-format-1";
  std::filesystem::copy(stored + "/out", folder / "out", std::filesystem::copy_options::recursive);
  const Support::Run run = lscm({"batch", stored + "/model.yaml", "--sweep", "k=1:3:3", "--at", "1", "--set",
                                 "Tolerance=1e-6", "--out", folder / "out"});
  EXPECT_THAT(run.out, HasSubstr("3 of 3 cases solved (2 kept")) << run.err;
  for (const int k : {1, 2, 3})
    EXPECT_NEAR(std::stod(tableOf(folder / "out/results.csv")[k][3]), std::exp(-k), 1e-6);
}

}  // namespace
