#include "command/input/Sheet.hpp"

#include <algorithm>
#include <optional>
#include <set>
#include <tuple>

#include "command/expression/Characters.hpp"
#include "command/input/Cells.hpp"
#include "command/input/Decode.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {
namespace {

class Reader {
 public:
  Reader(const std::string& bytes, const std::string& path, const SheetUse& use)
      : path_(path), use_(use), known_(use.names.begin(), use.names.end()) {
    const std::string text = decodeText(bytes, path);
    // The header is the row, under any separator, that names the most columns. Rows above it are a title.
    // A single column is read with semicolons, so that it can have decimal commas.
    int best = -1;
    for (const char separator : {';', ',', '\t', '|'}) {
      const std::vector<Row> top = splitRows(text, separator, topRows);
      for (std::size_t i = 0; i < top.size(); ++i) {
        const std::vector<std::string>& cells = top[i].cells;
        const bool aboveNumbers = i + 1 < top.size() &&
                                  std::any_of(top[i + 1].cells.begin(), top[i + 1].cells.end(), numberIn) &&
                                  std::none_of(cells.begin(), cells.end(), numberIn);
        const auto known = std::count_if(cells.begin(), cells.end(), [this](const std::string& cell) {
          return isKnown(cell) || isLabel(cell);
        });
        const int score = 1000 * static_cast<int>(known) +
                          (aboveNumbers ? static_cast<int>(std::min<std::size_t>(cells.size(), 999)) : 0);
        if (score > best) std::tie(best, format_.separator, header_) = std::tuple(score, separator, i);
      }
    }
    rows_ = splitRows(text, format_.separator, mostSheetRows + topRows + 1);
  }

  Sheet read() {
    if (rows_.empty()) throw InputError(path_, "the file is empty.");
    readHeader(rows_[header_]);
    if (header_ + 1 == rows_.size())
      throw InputError(placeOf(rows_[header_]), "there are no ", use_.row, "s below the header.");
    if (rows_.size() - header_ - 1 > mostSheetRows)
      throw InputError(path_, "there are more than the limit of ", mostSheetRows, ' ', use_.row, "s.");
    for (std::size_t i = header_ + 1; i < rows_.size(); ++i) {
      for (std::size_t j = 0; j < rows_[i].cells.size(); ++j)
        format_.commas |= j != label_ && rows_[i].cells[j].find(',') != std::string::npos;
    }
    for (std::size_t i = header_ + 1; i < rows_.size(); ++i) readRow(rows_[i]);
    if (sheet_.values.empty()) throw InputError(path_, "no row has values.");
    return sheet_;
  }

 private:
  std::string placeOf(const Row& row) const { return concat(path_, ": row ", row.number); }
  bool isKnown(const std::string& name) const { return known_.count(trimmed(plainSymbols(name))) > 0; }

  void readHeader(const Row& row) {
    std::set<std::string> seen;
    for (const std::string& cell : row.cells) {
      const std::string name = columns_.emplace_back(trimmed(plainSymbols(cell)));
      if (name.empty()) continue;
      if (!seen.insert(name).second)
        throw InputError(placeOf(row), "the column ", quote(name), " stands twice.");
      if (isKnown(name)) {
        sheet_.names.push_back(name);
      } else if (isLabel(name) && !label_) {
        label_ = columns_.size() - 1;
      } else if (!use_.skipsOthers) {
        throw InputError(
            placeOf(row), "the column ", quote(name), " is not a ", use_.column, " of the model.",
            use_.names.empty() ? "" : " The nearest is " + quote(nearest(name, use_.names)) + ".");
      }
    }
    if (sheet_.names.empty())
      throw InputError(placeOf(row), "the header names no ", use_.column, " of the model.");
  }

  void readRow(Row row) {
    if (use_.skipsOthers && row.cells.size() == 1 && columns_.size() > 1) return;
    row.cells.resize(std::max(row.cells.size(), columns_.size()));
    for (std::size_t j = 0; j < row.cells.size(); ++j) {
      const std::string cell = trimmed(plainSymbols(row.cells[j]));
      if (j == label_) {
        sheet_.labels.push_back(row.cells[j]);
      } else if (j < columns_.size() && !columns_[j].empty()) {
        if (known_.count(columns_[j]) > 0)
          sheet_.values.push_back(
              format_.number(cell, [&] { return concat(placeOf(row), ", column ", quote(columns_[j])); }));
      } else if (!cell.empty()) {
        format_.refuseStray(cell, placeOf(row));
      }
    }
  }

  const std::string& path_;
  const SheetUse& use_;
  std::set<std::string> known_;
  CellFormat format_;
  std::vector<Row> rows_;
  std::size_t header_ = 0;
  std::vector<std::string> columns_;
  std::optional<std::size_t> label_;
  Sheet sheet_;
};

}  // namespace

Sheet readSheet(const std::string& bytes, const std::string& path, const SheetUse& use) {
  return Reader(bytes, path, use).read();
}

}  // namespace LSCM::Command
