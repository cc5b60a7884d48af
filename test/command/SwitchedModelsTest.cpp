// The models of test/data/switched, through the command.

#include <cmath>
#include <filesystem>

#include "base/Text.hpp"
#include "command/Tools.hpp"

using namespace Support;
using LSCM::Details::concat;
using nlohmann::json;

namespace {

const std::string folder = LSCM_SOURCE_DIR "/test/data/switched/";

/// Each value against 1 + the largest that is listed for its name.
void expectPoints(const json& points, const json& values, double tolerance) {
  for (std::size_t p = 0; p < points.size(); ++p) {
    for (const auto& [name, value] : points[p]["values"].items()) {
      double size = 0;
      for (const json& other : points) size = std::max(size, std::abs(other["values"].value(name, 0.0)));
      EXPECT_NEAR(values.at(name).at(p).get<double>(), value.get<double>(), tolerance * (1 + size))
          << name << " at " << points[p]["t"];
    }
  }
}

void expectAnswer(const std::string& name, const json& answer, double tolerance) {
  SCOPED_TRACE(concat(name, " at ", tolerance));
  const std::string own = folder + name + ".yaml";
  std::vector<std::string> arguments{"solve",  std::filesystem::exists(own) ? own : modelPath(name),
                                     "--set",  concat("Tolerance=", tolerance),
                                     "--json", "-"};
  const json points = answer.value("points", json::array());
  for (const json& point : points) arguments.insert(arguments.end(), {"--at", point["t"].dump()});
  const json report = lscm(arguments).json();
  ASSERT_THAT(answer["status"].get<std::vector<std::string>>(),
              testing::Contains(report["status"].get<std::string>()))
      << report["message"];
  expectPoints(points, report["values"], tolerance);
  if (answer.contains("reached")) {
    // Of events that accumulate, the last thousandth of the time may be left out.
    EXPECT_NEAR(report["reached"].get<double>() / answer["reached"].get<double>(), 1,
                report["status"] == "solved" ? tolerance : 1e-3);
  }
  const json fields = answer.value("fields", json::object());
  for (const auto& [path, right] : fields.items()) {
    std::string pointer = '/' + path;
    std::replace(pointer.begin(), pointer.end(), '.', '/');
    EXPECT_NEAR(report.at(json::json_pointer(pointer)).get<double>() / right.get<double>(), 1, tolerance)
        << path;
  }
}

TEST(SwitchedModels, GetTheirAnswersAtTheirToleranceAndALooseOne) {
  const json answers = json::parse(contentOf(folder + "answers.json"));
  EXPECT_EQ(answers.size(), 20);
  for (const auto& [name, answer] : answers.items())
    for (const double tolerance : {answer["tolerance"].get<double>(), 1e-3})
      expectAnswer(name, answer, tolerance);
}

}  // namespace
