#pragma once

#include <vector>

#include "solve/estimate/LocalError.hpp"
#include "solve/setup/Discretisation.hpp"

namespace LSCM::Details {

/// For this rank's intervals. Collective: it sets the discretisation's residual at x, and may take new
/// weights. A step passes the values with which the one before has ended.
std::vector<LocalError> localErrors(Discretisation& discretisation, const Piecewise& x, int index,
                                    Precision precision, const std::vector<double>& atStart = {});

/// The largest relative size of the last terms on one interval.
double tailOn(const Space& space, const double* c, int index, const std::vector<double>& floors);

/// Per l, the largest relative size of a term with the l-th coefficient on one interval.
std::vector<double> spectrumOf(const Space& space, const double* c, const std::vector<double>& floors);

}  // namespace LSCM::Details
