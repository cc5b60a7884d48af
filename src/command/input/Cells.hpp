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

/// With plain symbols. It is empty beyond the row's end.
std::string cellOf(const Row& row, std::size_t column);

/// Where a complaint about the row points.
std::string placeOf(const std::string& path, const Row& row);

/// The rows that are not empty, without trailing empty cells. Stops after `most`.
std::vector<Row> splitRows(const std::string& text, char separator, std::size_t most);

/// Whether it heads a column of labels.
bool isLabel(const std::string& name);

/// Such as "Total", which starts a row that sums up those above. A mean may also be the label of a case.
bool isTotal(const std::string& cell);
bool isSummary(const std::string& cell);
/// Empty, or one of the ways to say that there is no value.
bool isMissing(const std::string& cell);
std::string lowered(std::string text);

/// A finite number, with a decimal point or comma.
std::optional<double> numberIn(std::string text);

/// What tells a decimal mark from a thousands separator.
struct CellFormat {
  char separator = ';';
  bool commas = false;  ///< some number has a decimal comma

  /// Looks for decimal commas in these columns, from row `first` on.
  void findCommas(const std::vector<Row>& rows, std::size_t first, const std::vector<std::size_t>& columns);
  /// Throws InputError, also if the cell can be read in two ways.
  double number(const std::string& cell, const std::function<std::string()>& place) const;
  /// Throws InputError for a cell outside the columns.
  [[noreturn]] void refuseStray(const std::string& cell, const std::string& place) const;
};

}  // namespace LSCM::Command
