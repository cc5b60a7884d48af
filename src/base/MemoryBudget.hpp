#pragma once

#include <optional>
#include <string>

#include "base/Team.hpp"

namespace LSCM::Details {

/// The memory that one solve may add to this process. What it has taken is measured, so that the allocations
/// of other libraries count too.
class MemoryBudget {
 public:
  /// Without a limit, the process may grow to its share of the machine.
  MemoryBudget(Team team, std::optional<double> limit);

  /// The bytes that are left on this rank.
  double left() const;
  /// Collective. Throws std::length_error on all ranks unless each has room for its `bytes`. `what` is the
  /// subject of the message, in the plural: "The factors".
  void require(double bytes, const std::string& what) const;

 private:
  Team team_;
  double start_;
  double limit_;
  bool given_;
};

}  // namespace LSCM::Details
