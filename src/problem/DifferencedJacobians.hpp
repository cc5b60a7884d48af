#pragma once

#include "LSCM_Problem.hpp"

namespace LSCM::Details {

/// Central differences of fourth order. The units are not known, so steps of several lengths are tried until
/// each entry is the same for one step and for twice that.
Problem::PlainJacobians differencedJacobians(Problem::PlainResidual residual);

}  // namespace LSCM::Details
