#pragma once

#include <memory>

#include "LSCM_Model.hpp"

namespace LSCM::Details {

/// F(-t, x, -x'), for a model of so many unknowns and equations.
std::shared_ptr<const Model> mirroredModel(std::shared_ptr<const Model> model, int unknowns, int equations);

/// F(t, x, stretch x'). A large stretch slows all change, and so widens every layer.
std::shared_ptr<const Model> stretchedModel(std::shared_ptr<const Model> model, int unknowns, double stretch);

}  // namespace LSCM::Details
