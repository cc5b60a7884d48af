#pragma once

#include <memory>

#include "LSCM_Problem.hpp"
#include "LSCM_Views.hpp"

namespace LSCM::Details {

using Arguments = VectorView<const double>;

/// A model from callbacks that take one point at a time.
std::shared_ptr<const Model> makePlainModel(int size, Problem::PlainResidual residual,
                                            Problem::PlainJacobians jacobians);

}  // namespace LSCM::Details
