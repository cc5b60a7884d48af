#include "command/expression/Repetition.hpp"

#include <algorithm>
#include <string_view>

#include "command/expression/Characters.hpp"

namespace LSCM::Command {
namespace {

// Each is a level of recursion, and a grid in space needs three.
constexpr int mostClauses = 8;
// What stands between two copies in a file, such as a line end and the dash of a list.
constexpr double bytesBetweenCopies = 8;

/// The letters and digits after the blanks at `at`, which moves beyond them.
std::string_view takeWord(std::string_view text, std::size_t& at) {
  while (at < text.size() && isBlank(text[at])) ++at;
  const std::size_t start = at;
  while (at < text.size() && isLetterOrDigit(text[at])) ++at;
  return text.substr(start, at - start);
}

/// The words `for NAME in`.
struct Clause {
  std::size_t start;
  std::size_t end;
  std::string index;
};

std::optional<Clause> findClause(std::string_view text, std::size_t from = 0) {
  if (text.find("for", from) == std::string_view::npos) return std::nullopt;
  int depth = 0;
  bool afterOperand = false;
  for (std::size_t at = from; at < text.size();) {
    const std::size_t start = at;
    const char c = text[at];
    if (!isLetterOrDigit(c)) {
      depth += nestingOf(c);
      if (!isBlank(c)) afterOperand = nestingOf(c) < 0 || c == '\'' || c == '"' || c == '.';
      ++at;
      continue;
    }
    if (takeWord(text, at) == "for" && depth == 0 && afterOperand) {
      std::size_t end = at;
      const std::string_view index = takeWord(text, end);
      if (!index.empty() && isLetter(index[0]) && takeWord(text, end) == "in")
        return Clause{start, end, std::string(index)};
    }
    afterOperand = true;
  }
  return std::nullopt;
}

Located withIndex(const Located& source, const std::string& index, long long value) {
  const std::string number = std::to_string(value);
  const std::string_view text = source.text;
  Located copy{"", source.place + ": for " + index + " = " + number};
  std::string_view before;
  for (std::size_t at = 0; at < text.size();) {
    if (!isLetterOrDigit(text[at])) {
      if (!isBlank(text[at])) before = {};
      copy.text += text[at++];
      continue;
    }
    const std::string_view word = takeWord(text, at);
    if (std::size_t end = at; word == index && before == "for" && takeWord(text, end) == "in")
      throw InputError(source.place, "in ", quote(source.text), ": two loops, one within the other, have ",
                       "the index ", index, ". Rename one.");
    if (word != index) {
      copy.text += word;
    } else {
      copy.text += value < 0 ? '(' + number + ')' : number;
    }
    before = word;
  }
  return copy;
}

}  // namespace

bool isRepeated(const std::string& text) { return findClause(text).has_value(); }

std::optional<Range> Repeater::range(const Located& source) const {
  const std::string& text = source.text;
  int depth = 0;
  for (std::size_t at = 0; at + 1 < text.size(); ++at) {
    depth += nestingOf(text[at]);
    if (depth != 0 || text[at] != '.' || text[at + 1] != '.') continue;
    const Located first{trimmed(text.substr(0, at)), source.place};
    const Located last{trimmed(text.substr(at + 2)), source.place};
    if (first.text.empty() || last.text.empty() || last.text[0] == '.')
      throw InputError(source.place, "the range ", quote(text), " has to be of the form FIRST..LAST.");
    return Range{whole(first), whole(last)};
  }
  return std::nullopt;
}

void Repeater::repeat(const std::vector<Located>& parts, const Visit& visit, int depth) const {
  const auto& [text, place] = parts[0];
  const std::optional<Clause> clause = findClause(text);
  if (!clause) return visit(parts);
  const auto refusal = [&parts](const auto&... reason) {
    return InputError(parts[0].place, "in ", quote(parts[0].text), ": ", reason..., ".");
  };
  if (depth == mostClauses) throw refusal("there are more than the limit of ", mostClauses, " loops");
  if (clause->index == "t" || clause->index == "pi")
    throw refusal(clause->index, " is built in, and cannot be an index");
  const std::optional<Clause> inner = findClause(text, clause->end);
  const std::size_t end = inner ? inner->start : text.size();
  const std::optional<Range> values = range({trimmed(text.substr(clause->end, end - clause->end)), place});
  if (!values) throw refusal("the index needs a range, as in for ", clause->index, " in 1..n");

  std::vector<Located> patterns = parts;
  patterns[0].text = trimmed(text.substr(0, clause->start) + text.substr(end));
  double bytes = 0;
  for (const Located& pattern : patterns) bytes += static_cast<double>(pattern.text.size());
  reserve(parts[0], static_cast<double>(values->size()) * (bytes + bytesBetweenCopies));
  std::vector<Located> copies(patterns.size());
  for (long long value = values->first; value <= values->last; ++value) {
    std::transform(patterns.begin(), patterns.end(), copies.begin(),
                   [&](const Located& pattern) { return withIndex(pattern, clause->index, value); });
    repeat(copies, visit, depth + 1);
  }
}

}  // namespace LSCM::Command
