#pragma once

#include <memory>

#include "problem/Switching.hpp"

namespace LSCM::Details {

/// Equations that read switches, as ones that choose their branches at each point.
std::shared_ptr<const Model> literalModel(std::shared_ptr<const Model> equations, int unknowns,
                                          std::shared_ptr<const Switching> switching);

}  // namespace LSCM::Details
