#pragma once

#include <string>
#include <vector>

namespace LSCM::Command {

constexpr std::size_t mostSheetRows = 10'000'000;
constexpr std::size_t mostSheetBytes = 256 << 20;

/// Named columns of numbers.
struct Sheet {
  std::vector<std::string> names;
  std::vector<double> values;              ///< one row after another
  std::vector<std::string> labels;         ///< empty, or one per row
  std::vector<std::string> warnings = {};  ///< about what was left out

  int count() const { return static_cast<int>(values.size() / names.size()); }
  double value(int index, std::size_t column) const { return values[index * names.size() + column]; }
};

/// What a sheet is read for.
struct SheetUse {
  std::vector<std::string> names;  ///< that its columns may have
  std::string column;              ///< the word for such a name
  std::string row;                 ///< and that for a row
  bool skipsOthers = false;        ///< other columns, and rows with only a first cell, are left out
  bool hasGaps = false;            ///< a missing value is NaN
};

/// A table as spreadsheets save it. Its header has some of the names, and at most one column `case`, `label`
/// or `name`. A name may differ in case or carry a unit, where that is not ambiguous. Columns of text and
/// rows that sum up are left out with a warning. Throws InputError.
Sheet readSheet(const std::string& bytes, const std::string& path, const SheetUse& use);

}  // namespace LSCM::Command
