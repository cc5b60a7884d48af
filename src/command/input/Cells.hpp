#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

// The cells of a file as spreadsheets save it.

namespace LSCM::Command {

/// The header, and what stands above it, is sought among so many rows.
constexpr std::size_t topRows = 50;

struct Row {
  int number;  ///< as a spreadsheet counts
  std::vector<std::string> cells;
};

/// The rows that are not empty, without trailing empty cells. Stops after `most`.
std::vector<Row> splitRows(const std::string& text, char separator, std::size_t most);

/// Whether it heads a column of labels.
bool isLabel(std::string name);

/// A finite number, with a decimal point or comma.
std::optional<double> numberIn(std::string text);

/// What tells a decimal mark from a thousands separator.
struct CellFormat {
  char separator = ';';
  bool commas = false;  ///< some number has a decimal comma

  /// Throws InputError, also if the cell can be read in two ways.
  double number(const std::string& cell, const std::function<std::string()>& place) const;
  /// Throws InputError for a cell outside the columns.
  [[noreturn]] void refuseStray(const std::string& cell, const std::string& place) const;
};

}  // namespace LSCM::Command
