#pragma once

/// \file
/// How a solution depends on the parameters of its problem. examples/13_parameters.cpp is a whole program.

#include <vector>

#include "LSCM_Solution.hpp"

namespace LSCM {

/// The derivatives s = dx/dp of a solution. They solve dF/dx' s' + dF/dx s = -dF/dp, and jump at events.
struct Sensitivities {
  /// The tolerance is met when each error is below the relative tolerance times |s| + (|x| + absolute
  /// tolerance / relative tolerance) / |p|. The status is no better than the solution's.
  Report report;
  /// One for each parameter asked for, or none if they were not found. Their unknowns, discrete values,
  /// outputs, free parameters and integrals are the derivatives of the solution's, at a fixed time.
  std::vector<Solution> derivatives;
};

/// The derivatives of one number by all parameters.
struct Gradient {
  /// As for Sensitivities, with that number for x.
  Report report;
  double value = 0;
  /// In the order of Problem::parameters, with 0 for the free ones. It is empty if they were not found.
  std::vector<double> derivatives;
};

}  // namespace LSCM
