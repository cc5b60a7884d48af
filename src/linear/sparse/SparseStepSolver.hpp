#pragma once

#include <memory>

#include "linear/LinearOptions.hpp"
#include "linear/StepSolver.hpp"

namespace LSCM::Details {

/// Collective: a step solver that assembles Tpetra matrices in a basis, and hands them to the options'
/// method. The collocation and the times have to outlive it.
std::unique_ptr<StepSolver> makeSparseStepSolver(Collocation& collocation, Basis basis,
                                                 const LinearOptions& options, Seconds& seconds);

/// Collective over the application's ranks: one for a large model, on its SpatialAssembly and the options'
/// back end.
std::unique_ptr<StepSolver> makeSpatialStepSolver(Collocation& collocation, bool forPrior,
                                                  const LinearOptions& options, Seconds& seconds);

}  // namespace LSCM::Details
