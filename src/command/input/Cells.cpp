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

}  // namespace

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

double CellFormat::number(const std::string& cell, const std::function<std::string()>& place) const {
  const std::optional<double> value = numberIn(cell);
  if (!value)
    throw InputError(place(), cell.empty() ? "the cell is empty." : quote(cell) + " is not a plain number.");
  if ((separator != ';' && mayGroupThousands(cell, ',')) || (commas && mayGroupThousands(cell, '.')))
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
