#pragma once

#include <memory>
#include <vector>

#include "LSCM_Model.hpp"

namespace LSCM::Details {

/// The equations, then p' = 0 for so many free parameters, then I' = sign g for each integrand. All given
/// models take the unknowns and the free parameters.
std::shared_ptr<const Model> liftedModel(std::shared_ptr<const Model> equations, int unknowns, int free,
                                         std::vector<std::shared_ptr<const Model>> integrands, double sign);

}  // namespace LSCM::Details
