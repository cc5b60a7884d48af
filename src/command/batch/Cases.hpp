#pragma once

#include <string>
#include <vector>

#include "command/input/ModelFile.hpp"

namespace LSCM::Command {

constexpr std::size_t mostCases = 10'000'000;
constexpr std::size_t mostCaseBytes = 256 << 20;

/// The parameter values of a batch.
struct Cases {
  std::vector<std::string> names;
  std::vector<double> values;       ///< one case after another
  std::vector<std::string> labels;  ///< empty, or one per case

  int count() const { return static_cast<int>(values.size() / names.size()); }
  double value(int index, std::size_t column) const { return values[index * names.size() + column]; }
};

/// The grid of the flags NAME=FROM:TO:COUNT, of which the last varies fastest. Throws InputError.
Cases sweepCases(const std::vector<std::string>& sweeps, const ModelFile& file);

/// A table as spreadsheets save it. Its header names parameters, and at most one column `case`, `label` or
/// `name`. Throws InputError.
Cases readCases(const std::string& bytes, const std::string& path,
                const std::vector<std::string>& parameters);

std::vector<std::string> parametersOf(const ModelFile& file);

}  // namespace LSCM::Command
