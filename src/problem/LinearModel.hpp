#pragma once

#include <memory>
#include <vector>

#include "LSCM_Model.hpp"
#include "LSCM_Problem.hpp"

namespace LSCM::Details {

/// F = A(t) (Dx)' + B(t) x - q(t). The extended callbacks may be empty.
std::shared_ptr<const Model> makeLinearModel(int size, std::vector<int> differentiated,
                                             LinearCallbacks<double> working,
                                             LinearCallbacks<long double> extended);

}  // namespace LSCM::Details
