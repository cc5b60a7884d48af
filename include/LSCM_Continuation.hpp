#pragma once

#include <string>
#include <vector>

#include "LSCM_Solver.hpp"

namespace LSCM {

/// A curve of solutions.
struct Branch {
  /// `Solved` if it has left the range. Otherwise the message says why it ends, and the part before is kept.
  Report report;
  /// In the order met. Solution::parameter tells where each is.
  std::vector<Solution> points;
  /// The places of the points at which the parameter turns back.
  std::vector<int> folds;
};

/// Collective. Solves at parameter = from, and follows that solution by pseudo-arclength continuation, first
/// towards `to` and through any folds, until the parameter leaves the range at either end. Each point has a
/// mesh of its own, and meets the tolerance. Not for an application's model.
Branch followBranch(const Solver& solver, const Problem& problem, const std::string& parameter, double from,
                    double to, const Monitor& monitor = Monitor());

}  // namespace LSCM
