#include <filesystem>

#include "command/Tools.hpp"

using namespace Support;
using LSCM::Command::InputError;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace {

const std::string clean = R"(# Damped oscillator
interval: [0, 1]
parameters: {omega: 2, damping: 1e-3}
variables: [x, force]
let:
  spring: omega^2*x
equations:
  - x'' = force - damping*x'
  - force = -spring
conditions:
  - x(0) = 1
  - x'(0) = -0.5
solver: {Degree: 8, Intervals: 2}
)";

std::string with(const std::string& from, const std::string& to, std::string text = clean) {
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size())
    text.replace(at, from.size(), to);
  return text;
}

double endValue(const std::string& text) {
  const LSCM::Command::Job job = jobOf(text);
  return solve(job.problem, job.settings).at(1).x[0];
}

std::string widened(const std::string& ascii, bool bigEndian) {
  std::string wide;
  for (const char c : ascii) wide += bigEndian ? std::string{'\0', c} : std::string{c, '\0'};
  return wide;
}

template <class... Parts>
void expectMistake(const std::string& text, int line, const Parts&... parts) {
  EXPECT_THAT([&] { jobOf(text); },
              Refuses<InputError>("model.yaml:" + std::to_string(line) + ":", parts...));
}

TEST(ModelFile, ReadsAsPeopleSaveAndPaste) {
  const double rate = 5e-4;
  const double frequency = std::sqrt(4 - rate * rate);
  const double expected = endValue(clean);
  EXPECT_NEAR(expected,
              std::exp(-rate) * (std::cos(frequency) + (rate - 0.5) / frequency * std::sin(frequency)), 1e-8);
  for (const std::string& text :
       {"\xEF\xBB\xBF" + clean,
        "\xFF\xFE" + widened(with("\n", "\r\n"), false),
        "\xFE\xFF" + widened(clean, true),
        widened(clean, false),
        with("Damped", "M\xE4rz \x96"),
        with("\n", "\r\n"),
        with("\n", "\r"),
        clean.substr(0, clean.size() - 1),
        with("equations", "Equations"),
        with("interval", "INTERVAL"),
        with("'", "\u2032"),
        with("'", "\u2019"),
        with("''", "\u2033"),
        with("''", "\u201D"),
        with("-", "\u2212"),
        with(" ", "\u00A0"),
        with("1e-3", "1d-3"),
        with("^2", "**2"),
        with("^2*", "\u00B2\u00B7"),
        "---\n" + clean + "...\n",
        "```yaml\n" + clean + "```\n",
        with(" = ", "\t=\t"),
        with("'", "\u2032", with("Damped", "M\xE4rz")),
        with("{omega: 2, damping: 1e-3}", "{omega: 2000*damping, damping: 1/1000}")})
    EXPECT_EQ(endValue(text), expected) << text;
}

TEST(ModelFile, TakesYamlWordsAndGreekAsNames) {
  for (const char* name : {"e", "E", "y", "n", "on", "lambda", "gamma", "\u03C9", "sign"})
    EXPECT_EQ(endValue(with("omega", name)), endValue(clean)) << name;
}

TEST(ModelFile, TakesALetTermAtATimeInACondition) {
  EXPECT_NEAR(endValue(with("x(0) = 1", "spring(0) = 4")), endValue(clean), 1e-12);
}

TEST(ModelFile, NamesEachMistakeWithItsLine) {
  expectMistake(with("= force -", "= forse -"), 8, "\"forse\"", "nearest is \"force\"", "x'' = forse");
  expectMistake(with("omega^2", "sine(omega)"), 6, "\"sine\"", "\"sin\"");
  expectMistake(with("conditions", "condition"), 10, "\"condition\"", "\"conditions\"");
  expectMistake(with("Degree", "Degre"), 13, "\"Degre\"", "\"Degree\"");
  expectMistake(clean + "guess: {z: 1}\n", 14, "\"z\"", "\"x\"");
  expectMistake(clean + "Interval: [0, 2]\n", 14, "duplicate", "model.yaml:2");
  expectMistake(with("damping: 1e-3", "omega: 3"), 3, "duplicate", "\"omega\"");
  expectMistake(with("  spring:", "  force: 1\n  spring:"), 6, "duplicate", "\"force\"");
  expectMistake(with("  - force = -spring\n", ""), 7, "1 equation", "2 variables");
  expectMistake(with("x(0) = 1", "x(2) = 1"), 11, "x(2) = 1", "outside", "[0, 1]");
  expectMistake(with("x(0) = 1", "x = 1"), 11, "x(0)");
  expectMistake(with("{omega: 2, damping: 1e-3}", "{omega: damping, damping: omega}"), 3, "cyclic",
                "omega -> damping -> omega");
  expectMistake(with("omega^2*x", "spring*x"), 6, "cyclic");
  expectMistake(with("omega^2*x", "2x"), 6, "\"2x\"", "*");
  expectMistake(with("omega^2*x", "omega(x + 1)"), 6, "omega*(");
  expectMistake(with("omega^2*x", "(x"), 6, "\")\" is missing");
  expectMistake(with("force = -spring", "force + spring"), 9, "no \"=\"");
  expectMistake(with("omega: 2", "omega: 1/0"), 3, "finite");
  expectMistake(with("[x, force]", "[x, t]"), 4, "built in");
  expectMistake(with("[0, 1]", "[1, 1]"), 2, "[1, 1]");
  expectMistake(with("[0, 1]", "[0, 1"), 3, "YAML");
  expectMistake("", 1, "empty");
}

TEST(ModelFile, NamesTabsAndDecimalCommas) {
  expectMistake(with("  - force", "\t- force"), 9, "tab");
  expectMistake(with("-0.5", "-0,5"), 12, "decimal comma");
  expectMistake(with("omega: 2", "omega: 2,5"), 3, "decimal comma", "2,5");
  expectMistake(with("[0, 1]", "[0, 1,5]"), 2, "decimal comma");
  expectMistake(clean + "breakpoints: [0,1, 1]\n", 14, "decimal comma");
}

TEST(ModelFile, RefusesWhatExceedsItsLimits) {
  expectMistake(with("omega^2*x", std::string(100000, '(')), 6, "limit of 200");
  expectMistake(with("omega^2*x", "0" + std::string(100000, '-')), 6, "limit of 200");
  expectMistake(with("[0, 1]", std::string(1000000, '[')), 2, "limit of 32");
  std::string aliases = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 30; ++i)
    aliases += LSCM::Details::concat('a', i, ": &a", i, " [*a", i - 1, ", *a", i - 1, "]\n");
  EXPECT_THAT([&] { jobOf(aliases); }, Refuses<InputError>("aliases", "limit"));
  expectMistake("a: &a [*a]", 1, "alias");
  EXPECT_THAT(lscm({"solve", "/dev/zero"}).err, testing::HasSubstr("limit of 64 MiB"));
}

TEST(ModelFile, SurvivesSeededMutations) {
  Random random(1);
  const std::vector<std::string> pieces{",",  "'",   "(", ")",     "[", "{",  "}",    ": ", "\n", "- ",
                                        "*a", "&a ", "^", "1e999", "t", "\t", "\xFF", "#",  "0",  "\""};
  std::vector<std::filesystem::path> paths;
  for (const char* folder : {LSCM_SOURCE_DIR "/examples/models", LSCM_SOURCE_DIR "/test/fuzz/seeds"})
    for (const auto& entry : std::filesystem::directory_iterator(folder)) paths.push_back(entry.path());
  for (const std::filesystem::path& path : paths) {
    for (int round = 0; round < 100; ++round) {
      std::string text = contentOf(path);
      for (int edits = random.integer(1, 3); edits > 0; --edits)
        text.replace(random.integer(0, static_cast<int>(text.size())), random.integer(0, 4),
                     pieces[random.integer(0, 19)]);
      EXPECT_NO_THROW(LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(text.data()), text.size()))
          << text;
    }
  }
}

}  // namespace
