#pragma once

#include <limits>

#include "solve/newton/Corrector.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"
#include "solve/setup/Floors.hpp"

namespace LSCM::Details {

/// How an adaptation begins, and how hard it tries.
struct FirstMesh {
  Mesh mesh;
  int degree;
  /// The function to start from; null for the guess.
  const Piecewise* start = nullptr;
  /// A search also joins intervals, since its early iterates have layers where the solution has none.
  Aim aim = Aim::Tolerance;
  Effort effort = Efforts::adaptiveMesh;
  /// The nearest point of a failed iteration still shows where the mesh is too coarse, so many times.
  int mostFailures = 3;
  /// Beyond so many intervals it gives up refinement that gains nothing.
  int patience = std::numeric_limits<int>::max();
};

/// Collective. Solves on the whole interval at once, refining mesh and degree until the tolerance is met or
/// proves out of reach.
Attempt adapt(const Context& context, int index, FirstMesh outset);

}  // namespace LSCM::Details
