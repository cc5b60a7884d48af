#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "command/expression/Interpolant.hpp"
#include "command/input/TableFile.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {

/// Room for the most variables, with 600 bytes for each.
constexpr std::size_t mostModelBytes = 64 << 20;

struct Definition {
  Located name;
  Located value;
};

struct EventText {
  Located when;
  std::vector<Definition> set;
  bool stops = false;
};

struct TableText {
  Located name;
  Interpolation interpolation = Interpolation::Linear;
  std::vector<std::array<Located, 2>> points;  ///< if they stand in the model
  std::string path;                            ///< of its file, if it has one
  TablePoints fromFile;
};

/// The sections of a model file, with no expression read yet.
struct ModelFile {
  std::string path;
  std::size_t bytes = 0;                   ///< of its text
  std::size_t mostBytes = mostModelBytes;  ///< of that text, with all that is repeated written out
  std::string equationsPlace;
  std::vector<Located> interval;
  std::vector<Definition> parameters;
  std::vector<Located> free;
  std::vector<Located> variables;
  std::vector<Definition> discrete;
  std::vector<TableText> tables;
  std::vector<Definition> lets;
  std::vector<Located> equations;
  std::vector<Located> conditions;
  std::vector<EventText> events;
  std::vector<Definition> outputs;
  std::vector<Definition> guess;
  std::vector<Definition> bounds;  ///< each is written as [low, high]
  std::vector<Located> breakpoints;
  std::vector<Definition> exact;
  std::vector<Definition> solver;  ///< a list is written as [a, b, ...]
};

/// Gives the bytes of a table's file, or throws std::runtime_error.
using FileReader = std::function<std::string(const std::string& path)>;

/// From the file's bytes. Throws InputError.
ModelFile readModelFile(const std::string& bytes, const std::string& path,
                        const FileReader& read = readTableBytes);

/// NAME=VALUE from the command line.
Definition readAssignment(const std::string& text, const std::string& flag);

}  // namespace LSCM::Command
