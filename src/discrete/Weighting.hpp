#pragma once

#include <vector>

namespace LSCM::Details {

/// How the rows of the least-squares problem are weighted.
struct Weighting {
  /// Divide each row by the size of its terms. Otherwise the functional is that of Hanke and März.
  bool automatic = true;
  /// The factor on the conditions' squared residuals.
  double conditionWeight = 1;
  /// Per unknown, the size below which only absolute errors count.
  std::vector<double> floors;

  double size(int unknown, double magnitude) const { return magnitude + floors[unknown]; }
};

}  // namespace LSCM::Details
