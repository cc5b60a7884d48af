#pragma once

#include <vector>

#include "linear/shifted/Compressed.hpp"

namespace LSCM::Details {

/// The unknowns with a zero on the diagonal, such as the pressures in [A G; D 0].
class Constraints {
 public:
  Constraints(const Compressed& a, const Compressed& transposed);

  bool empty() const { return count_ == 0; }
  /// Whether each is tied both ways to an unknown that is not a constraint.
  bool formSaddlePoint() const;

  /// The same order, but with each constraint put off until its pivot is not zero.
  ///
  /// The velocities that have been eliminated join the pressures into connected groups. They see only
  /// differences of pressure, so the pivot of a group's last pressure is zero, until the group joins another
  /// or gains a velocity that is tied to one pressure alone. For a staggered grid that is exact (de Niet and
  /// Wubs, IMA J. Numer. Anal. 29, 2009). Elsewhere the package's pivoting repairs what it misses.
  std::vector<int> postpone(const std::vector<int>& order) const;

 private:
  std::vector<bool> isConstraint_;
  int count_ = 0;
  // Per unknown that is not a constraint, the constraints that it is tied to.
  std::vector<int> start_{0};
  std::vector<int> ties_;
};

}  // namespace LSCM::Details
