#pragma once

#include <functional>

#include "LSCM_Report.hpp"

namespace LSCM {

class Solution;

/// Ways to watch a solve. Each may be empty. Derivatives, fits and continuation call only `progress`.
struct Monitor {
  /// Called now and then with the work so far, on the ranks where it is set.
  std::function<void(const Report&)> progress;

  /// Takes each step of an initial-value problem that is solved to a tolerance, as a solution on one
  /// interval, and returns whether to go on. The solver then keeps only the last step, so memory does not
  /// grow with the run. Every rank makes the same steps, and has to answer alike. Other solves do not call
  /// it.
  std::function<bool(const Solution&)> step;

  /// If the run misses the tolerance, the solver calls this, and takes all steps again more accurately.
  /// Where a short linear problem is solved better on all intervals at once, no steps follow, and the
  /// solution is whole. With `step` but without this there is one run, at a tighter setting, and it may end
  /// as inaccurate.
  std::function<void()> restart;
};

}  // namespace LSCM
