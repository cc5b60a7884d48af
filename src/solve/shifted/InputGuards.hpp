#pragma once

// What the equations show between the nodes of a step, where an input may hide a pulse or a jump.

#include <optional>

#include "solve/shifted/Piece.hpp"
#include "solve/shifted/ShiftedSystems.hpp"
#include "solve/shifted/StepJacobian.hpp"

namespace LSCM::Details {

/// The times at which pulses are looked for. They are the same for all steps, so that a pulse that was seen
/// once is seen again.
struct PulseGrid {
  /// For a run from `begin` of about this length.
  PulseGrid(double begin, double span);

  double first;
  double spacing;
};

/// The first time, among the start of x and the grid, at which its residual departs from the polynomial
/// through `defect`, which is that residual at `nodes`. What would change x by less than `tolerance` does not
/// count. Or else a time at which the terms of an equation have collapsed, and hide its defect.
std::optional<double> findPulse(SparseContext& context, const Piece& x, const StepJacobian& jacobian,
                                ShiftedSystems& shifted, const std::vector<double>& nodes,
                                const Vectors& defect, const PulseGrid& grid, double tolerance);

/// A time inside the step at which the equations jump, with x held at its start.
std::optional<double> findJump(SparseContext& context, const Piece& x, const Pencil& pencil);

}  // namespace LSCM::Details
