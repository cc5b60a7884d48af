#pragma once

#include <vector>

#include "linear/lanes/Rows.hpp"

namespace LSCM::Details {

/// The tables of collocation at Radau nodes, for rows of `width` entries. A row holds what an unknown has
/// gained since the start of the step. With one stage less than that, its first entry is the start itself.
struct RadauRule {
  /// `width` is 8, 12 or 16.
  static const RadauRule& of(int stages, int width);

  int stages = 0;
  int width = 0;
  std::vector<double> places;  ///< from 0 to 1
  RowMap slopes;               ///< the derivatives at the places, times the step's length

  /// The eigenvalues of that map and its eigenvectors, in the entries of LaneLu: one for each four pairs.
  std::vector<double> shifts;
  RowMap toLanes;
  RowMap fromLanes;

  /// To the Legendre coefficients of the polynomial through all places, and through the nodes alone.
  RowMap continuous;
  RowMap algebraic;
  /// From Legendre coefficients to the values at the places, to the coefficients of the derivative, and to
  /// the Taylor coefficients at the end.
  RowMap values;
  RowMap derivative;
  RowMap taylor;
};

}  // namespace LSCM::Details
