#pragma once

#include <functional>
#include <vector>

#include "base/Matrix.hpp"
#include "base/Team.hpp"
#include "discrete/Piecewise.hpp"

namespace LSCM::Details {

/// Fits functions of time into a Space. It is exact for those that lie in it, and the fit is continuous.
class Projector {
 public:
  explicit Projector(int degree);

  /// Sets all intervals of x to values(t, out), which gives every unknown.
  void fit(const std::function<void(double t, double* out)>& values, Piecewise& x) const;

 private:
  std::vector<double> nodes_;
  Matrix algebraic_;  ///< from values at the nodes to the coefficients a_l
  Matrix slopes_;     ///< from values at the nodes to the coefficients b_l
};

/// Collective: the part of a distributed function that covers the times from `begin` to `end`, as far as it
/// reaches. A rank that passes begin > end gets nothing.
Piecewise fetch(const Piecewise& x, const Team& team, double begin, double end);

/// Collective: x with all its intervals on every rank.
Piecewise gathered(const Piecewise& x, const Team& team);

/// All unknowns at the start of the mesh, whose first interval x has to hold.
std::vector<double> firstValues(const Piecewise& x);

/// All unknowns at t, on an interval that x holds; beyond the mesh, those at its ends.
void valuesAt(const Piecewise& x, double t, double* out);

/// Copies x into a function on the same intervals, of a higher or lower degree.
void changeDegree(const Piecewise& x, Piecewise& to);

/// Changes the last digits of x, in this unit of rounding. Round values can round to a residual of zero, and
/// a solve from them would keep their errors.
void shake(Piecewise& x, double unit);

/// A copy of x with a mesh of its own, which stays when that of x moves.
Piecewise detached(const Piecewise& x);

/// Collective: sets `to`, on any mesh and of any degree, to the distributed function x.
void transfer(const Piecewise& x, const Team& team, Piecewise& to);

}  // namespace LSCM::Details
