#include "command/input/Cells.hpp"

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

#include "command/expression/Characters.hpp"
#include "command/input/Decode.hpp"
#include "command/text/InputError.hpp"

namespace LSCM::Command {
namespace {

/// Such as 1,234 with the mark ','.
bool mayGroupThousands(const std::string& text, char mark) {
  const std::size_t first = text.find_first_not_of("+-");
  const std::size_t place = text.find(mark);
  return place != std::string::npos && place + 4 == text.size() && place > first && place - first <= 3 &&
         text[first] != '0' && text.find_first_not_of("0123456789", place + 1) == std::string::npos;
}

/// With ASCII in place of the fullwidth forms U+FF01 to U+FF3F, which East Asian keyboards type.
std::string narrowed(std::string text) {
  for (std::size_t at = 0; (at = text.find("\xEF\xBC", at)) < text.size() && at + 2 < text.size(); ++at)
    text.replace(at, 3, 1, static_cast<char>(static_cast<unsigned char>(text[at + 2]) - 0x60));
  return text;
}

/// Without the spaces of 12 345 678. Any other space stays, and is refused.
std::string ungrouped(const std::string& text) {
  const std::size_t first = std::min(text.find_first_not_of("+-"), text.size());
  const std::size_t end = std::min(text.find_first_not_of("0123456789 ", first), text.size());
  std::string plain = text.substr(0, first);
  for (std::size_t at = first; at < end; ++at) {
    if ((text[at] == ' ') != ((end - at) % 4 == 0)) return text;
    if (text[at] != ' ') plain += text[at];
  }
  return plain + text.substr(end);
}

/// Case and a final colon aside.
bool isAmong(const std::string& cell, std::initializer_list<const char*> words) {
  const std::string word =
      lowered(cell.size() > 1 && cell.back() == ':' ? cell.substr(0, cell.size() - 1) : cell);
  return std::find(words.begin(), words.end(), word) != words.end();
}

}  // namespace

std::string cellOf(const Row& row, std::size_t column) {
  return column < row.cells.size() ? trimmed(plainSymbols(row.cells[column])) : "";
}

std::string placeOf(const std::string& path, const Row& row) { return concat(path, ": row ", row.number); }

std::vector<Row> splitRows(const std::string& text, char separator, std::size_t most) {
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

std::string lowered(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(),
                 [](unsigned char c) { return static_cast<char>(std::tolower(c)); });
  return text;
}

bool isLabel(const std::string& name) { return isAmong(name, {"case", "label", "name"}); }

bool isTotal(const std::string& cell) {
  return isAmong(cell, {"total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt"});
}

bool isSummary(const std::string& cell) {
  return isTotal(cell) ||
         isAmong(cell, {"mean", "average", "avg", "median", "min", "max", "count", "sd", "std"});
}

bool isMissing(const std::string& cell) {
  return isAmong(cell, {"", "-", "--", "?", "na", "n/a", "n.a.", "#n/a", "nan", "nd", "n.d.", "null", "none",
                        "missing"});
}

std::optional<double> numberIn(std::string text) {
  text = ungrouped(narrowed(text));
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
  std::replace(text.begin(), text.end(), ',', '.');
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(
      text.data() + (text.size() > 1 && text[0] == '+' && text[1] != '-' ? 1 : 0), end, value);
  return error == std::errc() && stop == end && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

void CellFormat::findCommas(const std::vector<Row>& rows, std::size_t first,
                            const std::vector<std::size_t>& columns) {
  for (std::size_t i = first; i < rows.size(); ++i)
    for (const std::size_t j : columns) commas |= cellOf(rows[i], j).find(',') != std::string::npos;
}

double CellFormat::number(const std::string& cell, const std::function<std::string()>& place) const {
  const std::optional<double> value = numberIn(cell);
  if (!value)
    throw InputError(place(), cell.empty() ? "the cell is empty." : quote(cell) + " is not a plain number.");
  if ((separator != ';' && mayGroupThousands(narrowed(cell), ',')) ||
      (commas && mayGroupThousands(narrowed(cell), '.')))
    throw InputError(place(), quote(cell),
                     " may have a decimal mark or a thousands separator. Write it without the latter, or "
                     "with another digit.");
  return *value;
}

void CellFormat::refuseStray(const std::string& cell, const std::string& place) const {
  throw InputError(place, "the cell ", quote(cell), " has no column.",
                   separator == ',' ? " With decimal commas, separate the cells by semicolons." : "");
}

}  // namespace LSCM::Command
