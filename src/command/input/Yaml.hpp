#pragma once

#include <string>
#include <vector>

#include "command/text/InputError.hpp"

namespace LSCM::Command {

constexpr int mostYamlNesting = 32;
/// Aliases may add this many entries and bytes to what a text of its length can hold without them.
constexpr std::size_t spareYamlNodes = 200'000;
constexpr std::size_t spareYamlBytes = 16 << 20;
/// Whatever the length: 40 for each of the most variables, and about 600 MB of memory.
constexpr std::size_t mostYamlNodes = 4'000'000;

/// A YAML node with every scalar kept as text. The items of a map are its keys and values in turn.
struct Yaml : Located {
  enum class Kind { Null, Scalar, List, Map };
  Kind kind = Kind::Null;
  std::vector<Yaml> items;
};

/// A line without its surrounding blanks; the first has the number 1.
std::string lineAt(const std::string& text, int number);

/// The one document in `text`. Throws InputError, also for a key that stands twice in a map.
Yaml parseYaml(const std::string& text, const std::string& path);

}  // namespace LSCM::Command
