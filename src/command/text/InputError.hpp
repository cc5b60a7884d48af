#pragma once

#include <stdexcept>
#include <string>

#include "base/Text.hpp"

namespace LSCM::Command {

using Details::concat;
using Details::counted;
using Details::join;
using Details::nearest;

/// Text from a file or the command line.
struct Located {
  std::string text;
  std::string place;  ///< "FILE:LINE", or the flag
};

/// A mistake in what the user gave. The program prints it and exits with 2.
class InputError : public std::runtime_error {
 public:
  template <class... Parts>
  explicit InputError(const std::string& place, const Parts&... parts)
      : std::runtime_error(concat(place, ": ", parts...)) {}
};

/// Its start, if it is long.
inline std::string shortened(const std::string& text) {
  constexpr std::size_t shownBytes = 100;
  std::size_t end = shownBytes;
  while (end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0) == 0x80) ++end;
  return text.substr(0, end) + (end < text.size() ? "..." : "");
}

inline std::string quote(const std::string& text) { return '"' + shortened(text) + '"'; }

}  // namespace LSCM::Command
