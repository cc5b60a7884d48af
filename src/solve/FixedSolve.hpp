#pragma once

#include <optional>

#include "discrete/Piecewise.hpp"
#include "solve/Context.hpp"

namespace LSCM::Details {

/// The degree and mesh of a discretisation that does not adapt.
struct Fixed {
  int degree;
  std::shared_ptr<const Mesh> mesh;
};

constexpr const char* fixedObstacle = "The discretisation is fixed: change it, or let it adapt.";

/// The status and message of a solve on a fixed mesh without a tolerance.
void reportUnjudged(Report& report, bool largeResidual);

/// Throws if there are too few nodes for this index.
void checkScheme(const Context& context, int index);

/// Collective. Throws for a discretisation that is too large, or unfit for the index.
Fixed fixedDiscretisation(const Context& context, int index, bool sparse);

/// Collective. Solves from `start` or else from the guess, and sets the report's status; or throws a Failure.
/// `resolved` says whether the residual and the conditions' misfits are small.
Piecewise solveFixed(const Context& context, const Fixed& fixed, const std::optional<Piecewise>& start,
                     bool& resolved);

}  // namespace LSCM::Details
