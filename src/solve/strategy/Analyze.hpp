#pragma once

#include <string>
#include <vector>

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// What a problem is like at its start. The fields are those of LSCM::Analysis.
struct StartAnalysis {
  /// Its x is a first step from the consistent values.
  Attempt attempt;
  std::vector<std::string> prescribable;
  std::vector<std::string> determined;
  std::vector<std::vector<double>> freedom;
};

/// Collective.
StartAnalysis analyzeStart(const Context& context);

}  // namespace LSCM::Details
