#pragma once

#include <string>
#include <vector>

#include "command/input/ModelFile.hpp"
#include "command/input/Sheet.hpp"

namespace LSCM::Command {

constexpr std::size_t mostCases = mostSheetRows;

/// The parameter values of a batch, with a row for each case.
using Cases = Sheet;

/// The grid of the flags NAME=FROM:TO:COUNT, of which the last varies fastest. Throws InputError.
Cases sweepCases(const std::vector<std::string>& sweeps, const ModelFile& file,
                 const std::vector<Definition>& overrides);

/// Throws InputError.
inline Cases readCases(const std::string& bytes, const std::string& path,
                       const std::vector<std::string>& parameters) {
  return readSheet(bytes, path, {parameters, "parameter", "case"});
}

std::vector<std::string> parametersOf(const ModelFile& file);

}  // namespace LSCM::Command
