#pragma once

#include <string>

#include "command/input/Job.hpp"

namespace LSCM::Command {

/// Starts the variables that a table of an earlier solve has from its columns, and their first derivatives
/// from the slopes. Beyond its times the end values hold. Returns warnings, and throws InputError.
std::vector<std::string> takeGuess(const std::string& bytes, const std::string& path, Job& job);

}  // namespace LSCM::Command
