#pragma once

#include <memory>
#include <string>
#include <vector>

#include "LSCM_Interval.hpp"
#include "problem/HostEquations.hpp"

namespace LSCM::Details {

/// What evaluations near the initial point show of a host's model.
struct InspectedHost {
  explicit InspectedHost(std::shared_ptr<const Host> host) : equations(std::move(host)) {}

  /// Collective.
  Linearisation linearise(const HostPoint& at) const;

  HostEquations equations;
  bool usesDifferences = false;
  /// It has no pattern: its products are differences of f, and its own solver preconditions them.
  bool isMatrixFree = false;
  /// For each derivative of each own unknown, whether it occurs.
  ByOrder<std::vector<bool>> reads;
  /// For each pair, whether the derivative was seen not to be 0.
  ByOrder<std::vector<bool>> occurs;
  /// With the boundary values that the model prescribes.
  HostPoint initial;
  std::vector<std::string> warnings;
};

/// Collective. Throws std::invalid_argument for a model that cannot be understood.
InspectedHost inspect(const std::shared_ptr<const Host>& host, const HostPoint& initial, Interval interval);

}  // namespace LSCM::Details
