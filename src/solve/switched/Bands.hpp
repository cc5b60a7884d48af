#pragma once

#include <vector>

#include "solve/switched/Gauges.hpp"
#include "solve/switched/Leg.hpp"

namespace LSCM::Details {

/// Per row of the gauges, how well its function is known along a step.
struct Bands {
  Bands() = default;
  /// `tolerance` is that of the step's local error.
  Bands(const Gauges& gauges, const Stride& stride, double tolerance);

  /// From the step's own error and from rounding. Within it, the step does not tell the side of a surface.
  std::vector<double> local;
  /// With the error that earlier steps have left.
  std::vector<double> global;
  /// Whether a function is not defined where the step begins, or not continuous within the errors there.
  std::vector<bool> leapsAtStart;
};

}  // namespace LSCM::Details
