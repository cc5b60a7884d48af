#pragma once

#include <algorithm>
#include <string>

namespace LSCM::Command {

inline bool isDigit(char c) { return c >= '0' && c <= '9'; }
/// The underscore counts, and so does every byte of a character beyond ASCII.
inline bool isLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<unsigned char>(c) >= 0x80;
}
inline bool isLetterOrDigit(char c) { return isLetter(c) || isDigit(c); }
inline bool isBlank(char c) { return c == ' ' || c == '\t' || c == '\n'; }

/// 1 for an opening bracket, -1 for a closing one, else 0.
inline int nestingOf(char c) { return c == '(' || c == '[' ? 1 : c == ')' || c == ']' ? -1 : 0; }

/// Without surrounding blanks.
inline std::string trimmed(const std::string& text) {
  const auto first = std::find_if_not(text.begin(), text.end(), isBlank);
  return {first, std::find_if_not(text.rbegin(), std::make_reverse_iterator(first), isBlank).base()};
}

}  // namespace LSCM::Command
