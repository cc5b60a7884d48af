#pragma once

#include <memory>
#include <optional>

#include "solve/step/March.hpp"
#include "solve/step/Start.hpp"

namespace LSCM::Details {

/// The ways to a solution.
enum class Route {
  Start,      ///< the first step of an initial-value problem
  March,      ///< all its steps
  Adapt,      ///< the whole interval at once, to the tolerance
  FixedMesh,  ///< the same on the mesh of the options
};

/// What one attempt is to do.
struct Plan {
  explicit Plan(Route way) : route(way) {}

  Route route;

  /// For a start: see start().
  Approach approach = Approach::Plain;
  bool special = false;  ///< the equations are singular or not finite at the plain guess
  /// For a start and a march.
  Stepping stepping;
  long long mostSteps = 0;

  /// For a whole mesh: a solve to the tolerance with these options comes first. It gives the start, the
  /// conditions and any verdict on the problem.
  std::optional<Options> pilot;
};

/// What became of a plan.
struct Outcome {
  Plan plan;
  Attempt attempt;
  /// Of a start.
  std::shared_ptr<Start> start = nullptr;
  /// Of a march, without its attempt.
  March march = {};
  int run = 0;  ///< its number among the marches, from 1
};

}  // namespace LSCM::Details
