#pragma once

#include "discrete/Mesh.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Collective: a coarse mesh on which polynomials of this degree follow the guess, and the equations along
/// it. That takes no solve, and spares the iteration the meshes on which a front in an input or a coefficient
/// has no room.
Mesh firstMesh(const Context& context, int index, int degree);

}  // namespace LSCM::Details
