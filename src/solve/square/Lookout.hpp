#pragma once

#include <vector>

#include "solve/square/Frozen.hpp"
#include "solve/step/Growth.hpp"

namespace LSCM::Details {

/// Watches a run of square steps by the pencil s E + B alone, for what Watch finds by an analysis.
class Lookout {
 public:
  /// The context has to outlive this object.
  Lookout(const Context& context, int index, int freedom)
      : context_(context), index_(index), freedom_(freedom) {}

  /// Takes the derivatives on a step, with the magnitudes of the unknowns. Returns false if a rank has
  /// changed, or if the steps may be unstable: above index 1, where the null space of E turns.
  bool see(const Frozen& frozen, const Growth::Sample& step, const std::vector<double>& magnitudes);
  const Growth& growth() const { return growth_; }

 private:
  Matrix shifted(const Frozen& frozen, double shift) const;
  bool keepsNullSpace(const Frozen& frozen);
  double growthRate(const Frozen& frozen, double width, const std::vector<double>& magnitudes) const;

  const Context& context_;
  int index_;
  int freedom_;
  int sign_ = 0;
  std::vector<Partials> first_;
  Growth growth_;
};

}  // namespace LSCM::Details
