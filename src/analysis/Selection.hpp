#pragma once

#include <vector>

#include "analysis/Family.hpp"
#include "discrete/Conditions.hpp"

namespace LSCM::Details {

/// Which conditions fix the solution. Counting them proves nothing: they suffice when they have full rank on
/// the family.
struct Selection {
  /// Independent conditions, rising.
  std::vector<int> active;
  /// A condition that follows from the equations and from some active ones, or else contradicts them.
  struct Surplus {
    int condition;
    std::vector<int> from;
  };
  std::vector<Surplus> surplus;
  /// Values that would complete the active conditions.
  std::vector<Reading> missing;
  /// The members of the family that the active conditions leave open, as columns of weights.
  Matrix open;

  bool isLike(const Selection& other) const {
    return active == other.active && missing.size() == other.missing.size();
  }
};

/// `rows` holds the gradients of the problem's conditions. Of those that are about equally good, the
/// `preferred` come first, then those on values of differentiated unknowns, then the earlier. Nominal and
/// implied conditions only complete the others.
Selection selectConditions(const ProblemData& problem, const ConditionRows& rows, const Family& family,
                           const std::vector<int>& preferred);

}  // namespace LSCM::Details
