#pragma once

#include <vector>

#include "base/Share.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// This rank's entries of what a problem says of its start.
struct StartValues {
  /// Those of the conditions, and else the guess.
  std::vector<double> values;
  /// 1 where a condition gives the value.
  std::vector<double> fixed;
  /// The other differentiated values are an application's initial vector, which gives way only to an impulse.
  /// Otherwise they are a mere guess, and have to follow from the constraints.
  bool nominal = false;
};

/// The first condition that does more than give an unknown its one value at the start, or null.
const Condition* firstGeneralCondition(const ProblemData& problem);

/// Of a problem without such a condition. `guess` has all unknowns, and may be empty for an application.
StartValues startValuesOf(const ProblemData& problem, const Share& share, const std::vector<double>& guess);

}  // namespace LSCM::Details
