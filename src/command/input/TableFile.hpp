#pragma once

#include <optional>
#include <string>
#include <vector>

namespace LSCM::Command {

/// Points whose knots rise.
struct TablePoints {
  std::vector<double> knots;
  std::vector<double> values;
  std::vector<std::string> warnings;  ///< about what was left out

  /// Appends a point, or returns why its knot does not fit.
  std::optional<std::string> add(double knot, double value);
};

/// Throws InputError.
std::string readTableBytes(const std::string& path);

/// From a file as spreadsheets save it, with or without a header. The values are the given `column`, or else
/// the one that has the table's name, or else the second of two. The knots are the first other column.
/// Throws InputError.
TablePoints readTableFile(const std::string& bytes, const std::string& path, const std::string& table,
                          const std::optional<std::string>& column);

}  // namespace LSCM::Command
