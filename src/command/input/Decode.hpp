#pragma once

#include <string>

namespace LSCM::Command {

/// The bytes of a file. Throws InputError if it cannot be read, or is larger than `mostBytes`.
std::string readFile(const std::string& path, std::size_t mostBytes);

/// UTF-8 with \n line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252, with or without a byte-order mark.
std::string decodeText(const std::string& bytes, const std::string& path);

/// Whether decodeText has to guess that some of the bytes are Windows-1252.
bool hasUnknownEncoding(const std::string& bytes);

/// Replaces what word processors make of primes, quotes, minus signs, products and blanks by ASCII.
std::string plainSymbols(const std::string& text);

}  // namespace LSCM::Command
