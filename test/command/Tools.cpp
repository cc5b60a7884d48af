#include "command/Tools.hpp"

#include <sys/wait.h>

#include <filesystem>
#include <fstream>

#include "command/input/Decode.hpp"

namespace Support {

using namespace LSCM::Command;

std::string modelPath(const std::string& name) {
  return LSCM_SOURCE_DIR "/examples/models/" + name + ".yaml";
}

std::string contentOf(const std::string& path) { return readFile(path, 1 << 30); }

Job jobOf(const std::string& text, const std::vector<std::string>& settings) {
  Changes changes;
  for (const std::string& setting : settings) changes.settings.push_back(readAssignment(setting, "--set"));
  return compileJob(readModelFile(text, "model.yaml"), changes);
}

Job galleryJob(const std::string& name, const std::vector<std::string>& settings) {
  return jobOf(contentOf(modelPath(name)), settings);
}

const nlohmann::json& answers() {
  static const nlohmann::json all =
      nlohmann::json::parse(contentOf(LSCM_SOURCE_DIR "/test/data/answers.json"));
  return all;
}

double errorAgainst(const nlohmann::json& answer, const LSCM::Solution& solution) {
  double largest = 0;
  for (const auto& point : answer["points"]) {
    const LSCM::State state = solution.sample({point["t"].get<double>()})[0];
    for (const auto& [name, value] : point["values"].items()) {
      double size = std::abs(value.get<double>());
      for (const auto& other : answer["points"]) {
        if (!answer.contains("pointwise")) size = std::max(size, std::abs(other["values"].value(name, 0.0)));
      }
      const auto j =
          std::find(solution.names().begin(), solution.names().end(), name) - solution.names().begin();
      largest = LSCM::Details::worst(largest, std::abs(state.x.at(j) - value.get<double>()) / (1 + size));
    }
  }
  return largest;
}

unsigned fromEnvironment(const char* name, unsigned fallback) {
  const char* const text = std::getenv(name);
  return text != nullptr ? static_cast<unsigned>(std::stoul(text)) : fallback;
}

Folder::Folder() : path_(std::filesystem::temp_directory_path() / "lscm-test-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("Cannot make " + path_);
}

Folder::~Folder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string Folder::write(const std::string& name, const std::string& content) const {
  std::ofstream(*this / name, std::ios::binary) << content;
  return *this / name;
}

Run lscm(const std::vector<std::string>& arguments, int ranks, const std::string& before) {
  // The environment is cleared, so that the program does not take itself for a rank of this test.
  std::string line =
      concat(R"(env -i PATH="$PATH" LSAN_OPTIONS="$LSAN_OPTIONS" OPENBLAS_NUM_THREADS=1 )", before, ' ');
  if (ranks > 1) line += concat(MPIEXEC " --allow-run-as-root --oversubscribe --quiet -n ", ranks, ' ');
  line += "'" LSCM_COMMAND "'";
  for (const std::string& argument : arguments) {
    line += " '";
    for (const char c : argument) line += c == '\'' ? "'\\''" : std::string(1, c);
    line += '\'';
  }
  const Folder folder;
  const int status =
      std::system(concat(line, " </dev/null >", folder / "out", " 2>", folder / "err").c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, contentOf(folder / "out"), contentOf(folder / "err")};
}

}  // namespace Support
