#include "command/input/Sheet.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <set>
#include <tuple>

#include "command/expression/Characters.hpp"
#include "command/input/Cells.hpp"
#include "command/input/Decode.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {
namespace {

class SheetReader {
 public:
  SheetReader(const std::string& bytes, const std::string& path, const SheetUse& use)
      : path_(path), use_(use), known_(use.names.begin(), use.names.end()) {
    for (const std::string& name : use.names) {
      const auto [entry, isNew] = folded_.emplace(lowered(name), name);
      if (!isNew) entry->second.clear();
    }
    if (known_.count("t") > 0) folded_.emplace("time", "t");
    const std::string text = decodeText(bytes, path);
    // The header is the row, under any separator, that names the most columns. Rows above it are a title.
    // A single column is read with semicolons, so that it can have decimal commas.
    // Among rows that name as many, the widest one above numbers wins.
    constexpr int scorePerName = 1000;
    int best = -1;
    for (const char separator : {';', ',', '\t', '|'}) {
      const std::vector<Row> top = splitRows(text, separator, topRows);
      for (std::size_t i = 0; i < top.size(); ++i) {
        const std::vector<std::string>& cells = top[i].cells;
        const bool aboveNumbers = i + 1 < top.size() &&
                                  std::any_of(top[i + 1].cells.begin(), top[i + 1].cells.end(), numberIn) &&
                                  std::none_of(cells.begin(), cells.end(), numberIn);
        const auto known = std::count_if(cells.begin(), cells.end(), [this](const std::string& cell) {
          return !nameOf(cell).empty() || isLabel(cell);
        });
        const int score =
            scorePerName * static_cast<int>(known) +
            (aboveNumbers ? static_cast<int>(std::min<std::size_t>(cells.size(), scorePerName - 1)) : 0);
        if (score > best) std::tie(best, format_.separator, header_) = std::tuple(score, separator, i);
      }
    }
    rows_ = splitRows(text, format_.separator, mostSheetRows + topRows + 1);
  }

  Sheet read() {
    if (rows_.empty()) throw InputError(path_, "the file is empty.");
    readHeader(rows_[header_]);
    if (header_ + 1 == rows_.size())
      throw InputError(placeOf(path_, rows_[header_]), "there are no ", use_.row, "s below the header.");
    if (rows_.size() - header_ - 1 > mostSheetRows)
      throw InputError(path_, "there are more than the limit of ", mostSheetRows, ' ', use_.row, "s.");
    format_.findCommas(rows_, header_ + 1, used_);
    for (std::size_t i = header_ + 1; i < rows_.size(); ++i) {
      if (const char* const kind = kindOfSkipped(rows_[i], i == header_ + 1)) {
        sheet_.warnings.push_back(concat(placeOf(path_, rows_[i]), " is left out, since it ", kind, '.'));
      } else {
        readRow(rows_[i]);
      }
    }
    if (sheet_.values.empty()) throw InputError(path_, "no row has values.");
    return sheet_;
  }

 private:
  /// The name that a cell of the header stands for, or nothing.
  std::string nameOf(const std::string& cell) const {
    std::string text = trimmed(plainSymbols(cell));
    if (text.rfind('#', 0) == 0) text = trimmed(text.substr(1));
    // A unit stands in brackets. Those of an array's entry have no blank before them.
    const std::size_t unit = std::min({text.find('('), text.find(" ["), text.find(" /")});
    for (const std::string& name : {text, trimmed(text.substr(0, unit))}) {
      if (known_.count(name) > 0) return name;
      if (const auto found = folded_.find(lowered(name)); found != folded_.end()) return found->second;
    }
    return "";
  }

  /// Whether most of what stands below the header is no number.
  bool holdsText(std::size_t column) const {
    int balance = 0;
    for (std::size_t i = header_ + 1; i < rows_.size(); ++i) {
      const std::string cell = cellOf(rows_[i], column);
      if (!isMissing(cell)) balance += numberIn(cell) ? -1 : 1;
    }
    return balance >= 0;
  }

  void readHeader(const Row& row) {
    std::set<std::string> seen;
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      const std::string cell = cellOf(row, j);
      const std::string name = nameOf(cell);
      isHeaded_.push_back(!cell.empty());
      if (cell.empty()) continue;
      if (!name.empty()) {
        if (!seen.insert(name).second)
          throw InputError(placeOf(path_, row), "the column ", quote(name), " stands twice.");
        sheet_.names.push_back(name);
        used_.push_back(j);
      } else if (isLabel(cell) && !label_) {
        label_ = j;
      } else if (use_.skipsOthers) {
        continue;
      } else if (holdsText(j)) {
        sheet_.warnings.push_back(
            concat(path_, ": the column ", quote(cell), " is left out, since it has no numbers."));
      } else {
        throw InputError(
            placeOf(path_, row), "the column ", quote(cell), " is not a ", use_.column, " of the model.",
            use_.names.empty() ? "" : " The nearest is " + quote(nearest(cell, use_.names)) + ".");
      }
    }
    if (sheet_.names.empty())
      throw InputError(placeOf(path_, row), "the header names no ", use_.column, " of the model.");
  }

  /// Null for a row of values.
  const char* kindOfSkipped(const Row& row, bool isFirst) const {
    std::size_t first = 0;
    while (cellOf(row, first).empty()) ++first;
    const std::string& start = row.cells[first];
    if (std::count(used_.begin(), used_.end(), first) > 0 ? isSummary(start) : isTotal(start))
      return "sums up the others";
    const auto isText = [&](std::size_t j) { return !numberIn(cellOf(row, j)); };
    const auto isDigitLess = [](const std::string& cell) { return cell.empty() || !isDigit(cell[0]); };
    if (!std::all_of(used_.begin(), used_.end(), isText) || !isDigitLess(cellOf(row, used_[0])))
      return nullptr;
    const auto isHeading = [&](std::size_t j) {
      return nameOf(cellOf(row, j)) == nameOf(cellOf(rows_[header_], j));
    };
    if (std::all_of(used_.begin(), used_.end(), isHeading)) return "repeats the header";
    // A case without numbers must not get lost, but measurements often have units above them, and notes
    // below.
    return use_.hasGaps ? isFirst ? "holds units" : "has no numbers" : nullptr;
  }

  void readRow(const Row& row) {
    if (use_.skipsOthers && row.cells.size() == 1 && isHeaded_.size() > 1) return;
    if (label_) sheet_.labels.push_back(*label_ < row.cells.size() ? row.cells[*label_] : "");
    for (std::size_t k = 0; k < used_.size(); ++k) {
      const std::string cell = cellOf(row, used_[k]);
      sheet_.values.push_back(use_.hasGaps && isMissing(cell) && sheet_.names[k] != "t"
                                  ? std::nan("")
                                  : format_.number(cell, [&] {
                                      return concat(placeOf(path_, row), ", column ", quote(sheet_.names[k]));
                                    }));
    }
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      if ((j >= isHeaded_.size() || !isHeaded_[j]) && !cellOf(row, j).empty() && !(j == 0 && use_.hasGaps))
        format_.refuseStray(cellOf(row, j), placeOf(path_, row));
    }
  }

  const std::string& path_;
  const SheetUse& use_;
  std::set<std::string> known_;
  CellFormat format_;
  std::vector<Row> rows_;
  std::size_t header_ = 0;
  std::map<std::string, std::string> folded_;  ///< the names by their lower case; empty where two share it
  std::vector<bool> isHeaded_;
  std::vector<std::size_t> used_;  ///< the column of each of the sheet's names
  std::optional<std::size_t> label_;
  Sheet sheet_;
};

}  // namespace

Sheet readSheet(const std::string& bytes, const std::string& path, const SheetUse& use) {
  return SheetReader(bytes, path, use).read();
}

}  // namespace LSCM::Command
