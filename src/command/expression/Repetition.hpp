#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "command/text/InputError.hpp"

namespace LSCM::Command {

/// The whole numbers from `first` to `last`. There are none if the last is the smaller.
struct Range {
  long long first;
  long long last;

  long long size() const { return last < first ? 0 : last - first + 1; }
};

/// Whether `for NAME in` follows an expression, outside all brackets. Elsewhere these words are plain names.
bool isRepeated(const std::string& text);

/// Writes out texts that end in `for NAME in FIRST..LAST`. From "x[i] = i for i in 1..2" at "f:8" it makes
/// "x[1] = 1" at "f:8: for i = 1", and "x[2] = 2" at "f:8: for i = 2". Everything throws InputError.
struct Repeater {
  /// The value of a constant expression that has to be a whole number.
  std::function<long long(const Located&)> whole;
  /// Is told how many bytes a text will grow by, before it does.
  std::function<void(const Located&, double bytes)> reserve;

  /// From FIRST..LAST, or nothing if the text has no "..".
  std::optional<Range> range(const Located& source) const;

  using Visit = std::function<void(const std::vector<Located>& parts)>;
  /// Visits each copy of the parts. The first part has the clauses, of which the first is the outermost
  /// loop. Without any there is one copy.
  void repeat(const std::vector<Located>& parts, const Visit& visit, int depth = 0) const;
};

}  // namespace LSCM::Command
