#include "command/input/Sheet.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <optional>
#include <set>
#include <tuple>

#include "command/expression/Parser.hpp"
#include "command/input/Decode.hpp"

namespace LSCM::Command {
namespace {

struct Row {
  int number;  ///< as a spreadsheet counts
  std::vector<std::string> cells;
};

/// The rows that are not empty, without trailing empty cells. Stops after `most`.
std::vector<Row> split(const std::string& text, char separator, std::size_t most) {
  std::vector<Row> rows;
  std::size_t at = 0;
  for (int number = 1; at < text.size() && rows.size() < most; ++number) {
    Row row{number, {""}};
    bool quoted = false;
    for (; at < text.size() && (quoted || text[at] != '\n'); ++at) {
      std::string& cell = row.cells.back();
      if (text[at] == '"' && quoted && at + 1 < text.size() && text[at + 1] == '"') {
        cell += text[++at];
      } else if (text[at] == '"' && (quoted || trimmed(cell).empty())) {
        quoted = !quoted;
      } else if (text[at] == separator && !quoted) {
        row.cells.emplace_back();
      } else {
        cell += text[at];
      }
    }
    ++at;
    for (std::string& cell : row.cells) cell = trimmed(cell);
    while (!row.cells.empty() && trimmed(plainSymbols(row.cells.back())).empty()) row.cells.pop_back();
    if (!row.cells.empty()) rows.push_back(std::move(row));
  }
  return rows;
}

bool isLabel(std::string name) {
  std::transform(name.begin(), name.end(), name.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return name == "case" || name == "label" || name == "name";
}

std::optional<double> numberIn(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
  std::replace(text.begin(), text.end(), ',', '.');
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] =
      std::from_chars(text.data() + (text.size() > 1 && text[0] == '+' ? 1 : 0), end, value);
  return error == std::errc() && stop == end && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// Such as 1,234 with the mark ','.
bool mayGroupThousands(const std::string& text, char mark) {
  const std::size_t first = text.find_first_not_of("+-");
  const std::size_t place = text.find(mark);
  return place != std::string::npos && place + 4 == text.size() && place > first && place - first <= 3 &&
         text[first] != '0' && text.find_first_not_of("0123456789", place + 1) == std::string::npos;
}

class Reader {
 public:
  Reader(const std::string& bytes, const std::string& path, const SheetUse& use)
      : path_(path), use_(use), known_(use.names.begin(), use.names.end()) {
    const std::string text = decodeText(bytes, path);
    // The header is the row, under any separator, that names the most columns. Rows above it are a title.
    // A single column is read with semicolons, so that it can have decimal commas.
    int best = -1;
    for (const char separator : {';', ',', '\t', '|'}) {
      const std::vector<Row> top = split(text, separator, 50);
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
        if (score > best) std::tie(best, separator_, header_) = std::tuple(score, separator, i);
      }
    }
    rows_ = split(text, separator_, mostSheetRows + 51);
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
        commas_ |= j != label_ && rows_[i].cells[j].find(',') != std::string::npos;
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
          sheet_.values.push_back(number(cell, concat(placeOf(row), ", column ", quote(columns_[j]))));
      } else if (!cell.empty()) {
        throw InputError(placeOf(row), "the cell ", quote(cell), " has no column.",
                         separator_ == ',' ? " With decimal commas, separate the cells by semicolons." : "");
      }
    }
  }

  double number(const std::string& cell, const std::string& place) const {
    const std::optional<double> value = numberIn(cell);
    if (!value)
      throw InputError(place, cell.empty() ? "the cell is empty." : quote(cell) + " is not a plain number.");
    if ((separator_ != ';' && mayGroupThousands(cell, ',')) || (commas_ && mayGroupThousands(cell, '.')))
      throw InputError(place, quote(cell),
                       " may have a decimal mark or a thousands separator. Write it without the latter, or "
                       "with another digit.");
    return *value;
  }

  const std::string& path_;
  const SheetUse& use_;
  std::set<std::string> known_;
  char separator_ = ';';
  std::vector<Row> rows_;
  std::size_t header_ = 0;
  std::vector<std::string> columns_;
  std::optional<std::size_t> label_;
  bool commas_ = false;  ///< some number has a decimal comma
  Sheet sheet_;
};

}  // namespace

Sheet readSheet(const std::string& bytes, const std::string& path, const SheetUse& use) {
  return Reader(bytes, path, use).read();
}

}  // namespace LSCM::Command
