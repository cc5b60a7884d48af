#pragma once

#include <string>
#include <vector>

#include "command/text/InputError.hpp"

namespace LSCM::Command {

/// Room for the most variables, with 600 bytes for each.
constexpr std::size_t mostModelBytes = 64 << 20;

struct Definition {
  Located name;
  Located value;
};

/// The sections of a model file, with no expression read yet.
struct ModelFile {
  std::string path;
  std::size_t bytes = 0;  ///< of its text
  std::vector<Located> interval;
  std::vector<Definition> parameters;
  std::vector<Located> variables;
  std::vector<Definition> lets;
  std::vector<Located> equations;
  std::vector<Located> conditions;
  std::vector<Definition> guess;
  std::vector<Definition> bounds;  ///< each is written as [low, high]
  std::vector<Located> breakpoints;
  std::vector<Definition> exact;
  std::vector<Definition> solver;  ///< a list is written as [a, b, ...]
};

/// From the file's bytes. Throws InputError.
ModelFile readModelFile(const std::string& bytes, const std::string& path);

/// NAME=VALUE from the command line.
Definition readAssignment(const std::string& text, const std::string& flag);

}  // namespace LSCM::Command
