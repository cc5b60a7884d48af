#include "command/input/TableFile.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "command/input/Cells.hpp"
#include "command/input/Decode.hpp"
#include "command/input/Sheet.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {
namespace {

int numbersIn(const Row& row) {
  int count = 0;
  for (std::size_t j = 0; j < row.cells.size(); ++j) count += numberIn(cellOf(row, j)) ? 1 : 0;
  return count;
}

bool holdsPoint(const Row& row) { return numbersIn(row) >= 2; }

/// The one under which the most rows hold a point. The comma comes last, since it also splits 0,5;1,5.
char separatorOf(const std::string& text) {
  std::pair<long, char> best{0, ','};
  for (const char separator : {';', '\t', '|', ','}) {
    const std::vector<Row> top = splitRows(text, separator, topRows);
    const long points = std::count_if(top.begin(), top.end(), holdsPoint);
    if (points > best.first) best = {points, separator};
  }
  return best.second;
}

class TableReader {
 public:
  TableReader(const std::string& text, const std::string& path)
      : path_(path),
        format_{separatorOf(text)},
        rows_(splitRows(text, format_.separator, mostSheetRows + topRows + 1)) {
    if (rows_.empty()) throw InputError(path_, "the file is empty.");
    const std::size_t point = std::find_if(rows_.begin(), rows_.end(), holdsPoint) - rows_.begin();
    if (point == rows_.size())
      throw InputError(path_, "no row has two plain numbers, separated by a comma, a semicolon or a tab.");
    // A row with one number is a faulty point, and must not pass for the header.
    for (first_ = point; first_ > 0 && numbersIn(rows_[first_ - 1]) > 0;) --first_;
    if (rows_.size() - first_ > mostSheetRows)
      throw InputError(path_, "there are more than the limit of ", mostSheetRows, " points.");
    findColumns(rows_[point]);
  }

  TablePoints read(const std::string& table, const std::optional<std::string>& column) {
    const std::size_t values = valueColumn(table, column);
    const std::vector<std::size_t> used{columns_[columns_[0] == values ? 1 : 0], values};
    format_.findCommas(rows_, first_, used);
    TablePoints points;
    points.warnings = remarks_;
    for (std::size_t i = first_; i < rows_.size(); ++i) {
      const Row& row = rows_[i];
      if (isSummary(cellOf(row, 0))) {
        points.warnings.push_back(placeOf(path_, row) + " is left out, since it sums up the others.");
        continue;
      }
      if (row.cells.size() > width_) format_.refuseStray(row.cells.back(), placeOf(path_, row));
      const auto number = [&](std::size_t j) {
        return format_.number(cellOf(row, j),
                              [&] { return concat(placeOf(path_, row), ", column ", j + 1); });
      };
      const double knot = number(used[0]);
      if (const std::optional<std::string> fault = points.add(knot, number(used[1])))
        throw InputError(placeOf(path_, row), *fault);
    }
    if (points.knots.size() < 2) throw InputError(path_, "a table needs at least two points.");
    return points;
  }

 private:
  static std::vector<std::size_t> filledColumns(const Row& row) {
    std::vector<std::size_t> columns;
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      if (const std::string cell = cellOf(row, j); !cell.empty() && !isLabel(cell)) columns.push_back(j);
    }
    return columns;
  }

  /// Those that the header names, so that row numbers before them are left out. Without one, those of a
  /// point.
  void findColumns(const Row& point) {
    const bool headed = first_ > 0 && filledColumns(rows_[first_ - 1]).size() >= 2;
    const Row& pattern = headed ? rows_[first_ - 1] : point;
    columns_ = filledColumns(pattern);
    width_ = pattern.cells.size();
    const auto isRemark = [&](std::size_t j) {
      return std::none_of(rows_.begin() + static_cast<long>(first_), rows_.end(),
                          [j](const Row& row) { return numberIn(cellOf(row, j)); });
    };
    while (columns_.size() > 2 && isRemark(columns_.back())) {
      remarks_.push_back(
          concat(path_, ": column ", columns_.back() + 1, " is left out, since it has no numbers."));
      columns_.pop_back();
    }
  }

  /// Units may stand between the names and the points.
  std::size_t valueColumn(const std::string& table, const std::optional<std::string>& column) const {
    for (std::size_t i = first_; i-- > 0;) {
      for (const std::size_t j : columns_) {
        if (cellOf(rows_[i], j) == column.value_or(table)) return j;
      }
      const auto isAlike = [&](std::size_t j) {
        return lowered(cellOf(rows_[i], j)) == lowered(column.value_or(table));
      };
      if ((column || columns_.size() > 2) && std::count_if(columns_.begin(), columns_.end(), isAlike) == 1)
        return *std::find_if(columns_.begin(), columns_.end(), isAlike);
    }
    if (column) throw InputError(path_, "no column has the name ", quote(*column), ".");
    if (columns_.size() > 2)
      throw InputError(
          path_, "there are ", columns_.size(), " columns, and none has the name ", quote(table),
          ". Choose one with column: NAME.",
          format_.separator == ',' ? " With decimal commas, separate the cells by semicolons." : "");
    return columns_[1];
  }

  const std::string& path_;
  CellFormat format_;
  std::vector<Row> rows_;
  std::size_t first_ = 0;  ///< the row of the first point
  std::vector<std::size_t> columns_;
  std::vector<std::string> remarks_;
  std::size_t width_ = 0;  ///< the most cells that a row may have
};

}  // namespace

std::optional<std::string> TablePoints::add(double knot, double value) {
  if (!knots.empty() && knot == knots.back())
    return concat("the knot ", knot, " is repeated. For a jump, use interpolation: step, or an if.");
  if (!knots.empty() && knot < knots.back())
    return concat("the knots have to rise, but ", knot, " follows ", knots.back(), ".");
  if (!knots.empty() && !std::isfinite(2 * (knot - knots.front())))
    return concat("the knot ", knot, " is too far from the first.");
  knots.push_back(knot);
  values.push_back(value);
  return std::nullopt;
}

std::string readTableBytes(const std::string& path) { return readFile(path, mostSheetBytes); }

TablePoints readTableFile(const std::string& bytes, const std::string& path, const std::string& table,
                          const std::optional<std::string>& column) {
  return TableReader(decodeText(bytes, path), path).read(table, column);
}

}  // namespace LSCM::Command
