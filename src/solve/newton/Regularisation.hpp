#pragma once

#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Collective. Levenberg-Marquardt steps, for a start at which Gauss-Newton steps are undefined or useless:
/// each minimises |J s + r|^2 + damping^2 |s / size|^2. They move x, which lies on `mesh`, towards a minimum
/// of the residual near it. Returns the last residual, which is infinite if the model fails at x.
/// With `mayDrift`, rounding errors may lead it away from a guess at which the residual is stationary.
double regularise(const Context& context, const std::shared_ptr<const Mesh>& mesh, Piecewise& x,
                  int mostFactorisations, bool mayDrift);

}  // namespace LSCM::Details
