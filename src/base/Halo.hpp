#pragma once

#include <memory>
#include <vector>

#include "base/Share.hpp"

namespace LSCM::Details {

/// A rank's own places, followed by its ghosts: the places of other ranks whose values it reads.
class Halo {
 public:
  Halo() = default;
  /// Collective. `needed` may come in any order, repeat itself, and hold own places.
  Halo(std::shared_ptr<const Share> share, const std::vector<int>& needed);

  const Share& share() const { return *share_; }
  int size() const { return share_->count() + length(ghosts_); }
  int place(int local) const {
    return local < share_->count() ? share_->places()[local] : ghosts_[local - share_->count()];
  }
  /// The reverse, or -1.
  int find(int place) const;

  /// Collective: the own values, followed by those of the ghosts.
  std::vector<double> spread(std::vector<double> own) const;
  /// Collective, the reverse: adds the values of the ghosts to those of their owners, and returns the own.
  std::vector<double> collect(std::vector<double> all) const;
  /// Collective: the rank that owns each of them.
  std::vector<int> owners() const;

 private:
  struct Plan;
  std::shared_ptr<const Share> share_;
  std::vector<int> ghosts_;  ///< rising
  std::shared_ptr<Plan> plan_;
};

}  // namespace LSCM::Details
