#pragma once

#include <functional>
#include <memory>

#include "linear/shifted/ShiftedSolver.hpp"

namespace LSCM::Details {

/// Belos' flexible GMRES for one column, with restarts. Its basis lasts from one solve to the next. It starts
/// short, and doubles whenever a cycle gains little. All calls are collective.
class Gmres {
 public:
  /// Sets its second argument from its first.
  using Action = std::function<void(const MultiVector&, MultiVector&)>;
  struct System {
    Action matrix;
    Action preconditioner;
  };

  Gmres(const Teuchos::RCP<const Map>& map, const MemoryBudget& budget);
  ~Gmres();

  /// Improves x, which must be zero if `fromZero`, until |b - A x| <= tolerance |b|. Returns the ratio that
  /// it reached, which is larger or NaN if it gave up.
  double solve(const System& system, const MultiVector& b, MultiVector& x, bool fromZero, double tolerance);
  long long iterations() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace LSCM::Details
