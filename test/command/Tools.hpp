#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "command/input/Job.hpp"
#include "support/Support.hpp"

namespace Support {

std::string modelPath(const std::string& name);
std::string contentOf(const std::string& path);
LSCM::Command::Job jobOf(const std::string& text, const std::vector<std::string>& settings = {});
LSCM::Command::Job galleryJob(const std::string& name, const std::vector<std::string>& settings = {});

unsigned fromEnvironment(const char* name, unsigned fallback);

/// The right answers of the gallery's models, by name.
const nlohmann::json& answers();
/// Collective: the largest error at an answer's points, each unknown against 1 + its largest listed
/// magnitude.
double errorAgainst(const nlohmann::json& answer, const LSCM::Solution& solution);

/// An empty folder that is removed again.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();
  std::string operator/(const std::string& name) const { return path_ + '/' + name; }
  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& content) const;

 private:
  std::string path_;
};

struct Run {
  int code;
  std::string out;
  std::string err;
  nlohmann::json json() const { return nlohmann::json::parse(out); }
};

/// Runs the lscm program, under mpirun for several ranks. `before` is shell text that stands before the
/// program.
Run lscm(const std::vector<std::string>& arguments, int ranks = 1, const std::string& before = "");

}  // namespace Support
