#pragma once

#include <vector>

namespace LSCM::Details {

/// A solution whose sizes spread further than this from those that the weights assume is computed again.
constexpr double toleratedMisjudgement = 1e5;

/// How the rows of the least-squares problem are weighted.
struct Weighting {
  /// Divide each row by the size of its terms. Otherwise the functional is that of Hanke and März.
  bool automatic = true;
  /// The factor on the conditions' squared residuals.
  double conditionWeight = 1;
  /// Per unknown, the size below which only absolute errors count.
  std::vector<double> floors;
  /// Levenberg and Marquardt's rows: at each node, this factor times the step of each unknown over its size.
  /// A Collocation has such rows if the factor is positive when it is made.
  double damping = 0;
  /// Automatic weights also grow with how far an equation's residual is amplified: see Grades.hpp.
  bool graded = false;

  double size(int unknown, double magnitude) const { return magnitude + floors[unknown]; }
};

}  // namespace LSCM::Details
