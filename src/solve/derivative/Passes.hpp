#pragma once

#include <functional>
#include <vector>

#include "solve/derivative/Yardstick.hpp"

namespace LSCM::Details {

/// The linearised problem at two degrees. The higher one lies at x and has been swept forward. One of them
/// has the correction of x that the other lacks, so their difference also shows what the error of x does to
/// the derivatives.
struct Pass {
  Sweep& high;
  Tangents& tangents;
  Sweep& low;
  std::function<const Tangents&()> lowTangents;
  const Yardstick& yardstick;
};

/// What is wanted of the derivatives.
struct Quest {
  /// A change of the parameters in each, with the size |p| that goes with it.
  std::vector<std::vector<double>> directions;
  std::vector<double> sizes;
  /// Returns the relative error of a pass.
  std::function<double(const Pass&)> measure;
  /// Follows that if the pass is the best so far.
  std::function<void(const Pass&)> keep;
};

/// Collective: takes passes on finer meshes or at higher degrees until one meets the tolerance. The attempt
/// has the verdict, the warnings, and the error if a pass was kept.
Attempt takePasses(const Subject& subject, const Piecewise& x, const Quest& quest);

}  // namespace LSCM::Details
