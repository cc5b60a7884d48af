#pragma once

#include <LSCM_Fit.hpp>
#include <string>
#include <vector>

namespace LSCM::Command {

struct Data {
  std::vector<Measurement> measurements;
  std::vector<std::string> warnings;
};

/// A sheet with a column t, and one for each of the `names` that was measured. The weights are 1, times any
/// columns `weight` and `NAME_weight`, and over the square of any `NAME_sigma`. Throws InputError.
Data readData(const std::string& bytes, const std::string& path, const std::vector<std::string>& names);

}  // namespace LSCM::Command
