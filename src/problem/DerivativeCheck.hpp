#pragma once

#include <string>
#include <vector>

#include "LSCM_Model.hpp"

namespace LSCM::Details {

/// A sentence for each derivative that differences of the residual contradict, by more than their own error
/// and this fraction of it.
std::vector<std::string> wrongDerivatives(const Model& model, const std::vector<std::string>& names, double t,
                                          const std::vector<double>& x, const std::vector<double>& dx,
                                          double fraction);

}  // namespace LSCM::Details
