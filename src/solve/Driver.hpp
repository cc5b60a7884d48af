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

/// Collective. Throws for a discretisation that is too large, or unfit for the problem.
Fixed fixedDiscretisation(const Context& context, bool sparse);

/// Collective. Solves the problem, and sets the report's status. Returns the solution, if there is one.
std::optional<Piecewise> drive(const Context& context);

}  // namespace LSCM::Details
