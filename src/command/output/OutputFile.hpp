#pragma once

#include <string>

namespace LSCM::Command {

/// Throws InputError unless writeOutput could write there. It changes nothing. "-" is standard output.
void checkOutput(const std::string& path);

/// Replaces a file in one step, so that it is always whole. A device or a pipe is written directly.
/// Throws InputError.
void writeOutput(const std::string& path, const std::string& content);

/// Whether two paths name the same regular file, or would.
bool isSameFile(const std::string& a, const std::string& b);

/// Writes everything, or returns false with errno set.
bool writeAll(int descriptor, const std::string& content);

}  // namespace LSCM::Command
