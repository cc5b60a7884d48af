#pragma once

#include <optional>
#include <vector>

#include "analysis/Series.hpp"
#include "base/Matrix.hpp"

namespace LSCM::Details {

/// What a linearisation E x' + F x = q is like at one time.
struct Structure {
  bool regular = false;
  /// The rank of E in each round of the reduction. The last is full, and is the number of degrees of freedom.
  std::vector<int> ranks;
  /// A number that decided a rank was neither clearly zero nor clearly not.
  bool close = false;
  /// A number that counted as zero has a derivative that is not.
  bool rankChanges = false;

  /// Unknowns whose values fix a solution of the homogeneous equation, and x and x' per unit of each.
  std::vector<int> free;
  Dense<Uncertain> values;
  Dense<Uncertain> slopes;
  /// Sizes of the unknowns, up to a common factor, and of time, in which the equations are balanced.
  std::vector<double> scales;
  double unit = 1;

  /// The leading coefficient of the operator's determinant, which does not depend on the pivots. It is
  /// continuous in time, and vanishes at a singular point.
  int sign = 1;
  double logDeterminant = 0;

  int index() const { return length(ranks) - 1; }
  int freedom() const { return ranks.back(); }
  bool isLike(const Structure& other) const { return regular && other.regular && ranks == other.ranks; }
};

/// The reduction of Rabier and Rheinboldt, by Gaussian elimination on Taylor series in units of `unit`. Each
/// round splits off the equations without derivatives, solves them for as many unknowns, and substitutes
/// those. With `ranks`, it takes these instead of deciding. Returns nothing if the series are too short.
std::optional<Structure> reduce(SeriesMatrix e, SeriesMatrix f, double unit,
                                const std::vector<int>& ranks = {});

}  // namespace LSCM::Details
