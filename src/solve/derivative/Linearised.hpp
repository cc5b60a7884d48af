#pragma once

#include <memory>
#include <vector>

#include "solve/derivative/Boundary.hpp"
#include "solve/derivative/Forcing.hpp"

namespace LSCM::Details {

/// The equations dF/dx' s' + dF/dx s = -(forcing) on a segment, in the space of its x, with some rows as
/// conditions. The segment's turn has to be held in all calls. They are collective for an application's
/// model, and may throw a Failure.
class Linearised {
 public:
  virtual ~Linearised() = default;

  /// One s for each direction of the forcing, where rights(row, k) is the value of a row's readings. The
  /// first also has F itself as its forcing, and so is Newton's correction of x.
  virtual std::vector<Piecewise> solve(Forcing& forcing, const Matrix& rights) = 0;
  /// For the number that has these derivatives by s and s' at the segment's finish: adds to the forcing's
  /// gradient, and returns the derivatives by the rights.
  virtual std::vector<double> solveTransposed(const Local& seed, Forcing& forcing) = 0;
};

/// Overdetermined least-squares collocation, by the block QR. It takes any index and any rows, which have
/// this weight. The subject and the segment have to outlive it.
std::unique_ptr<Linearised> denseLinearised(const Subject& subject, const Segment& segment,
                                            const std::vector<LinearRow>& rows, double weight);

/// Collocation at Radau nodes, interval by interval, by GMRES with a shifted system as its preconditioner.
/// Each row has to give one value at the start, and the others are 0.
std::unique_ptr<Linearised> sparseLinearised(const Subject& subject, const Segment& segment,
                                             const std::vector<LinearRow>& rows);

}  // namespace LSCM::Details
