#pragma once

#include <memory>

#include "solve/shifted/StepSystem.hpp"

namespace LSCM::Details {

/// One fixed linear map from residuals at the Radau nodes to changes of the stages, near the inverse of a
/// step's equations. It preconditions LSQR, and GMRES where the null space of E turns.
class RoughInverse {
 public:
  virtual ~RoughInverse() = default;

  /// They may overwrite their argument, and give empty vectors if a solve fails.
  virtual Vectors apply(const Vectors& r) = 0;
  virtual Vectors applyTransposed(const Vectors& z) = 0;
};

/// A few Richardson iterations on the square system of the pencil that is factored.
std::unique_ptr<RoughInverse> makeFrozenInverse(const StepParts& parts);

/// Implicit Euler steps from node to node, each with factors of its own. Above index 1 that follows
/// constraints which move during the step, as no frozen pencil can. With `turning` it takes E from the node
/// before, which is Euler's method on (E x)' + (B - E') x, and stable where the null space of E turns. Null
/// if a system is singular.
std::unique_ptr<RoughInverse> makeEulerInverse(const StepParts& parts, bool turning);

}  // namespace LSCM::Details
