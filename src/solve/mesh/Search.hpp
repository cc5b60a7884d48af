#pragma once

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Collective: solves on the whole interval to the tolerance, from `start` or else from the guess.
///
/// A nonlinear problem is first solved roughly, in a way that depends neither on the tolerance nor on the
/// units, so that one guess leads to one solution. If the iteration fails there, other meshes and then a
/// homotopy are tried.
Attempt solveWhole(const Context& given, int index, const Piecewise* start);

}  // namespace LSCM::Details
