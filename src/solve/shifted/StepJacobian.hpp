#pragma once

#include <memory>
#include <vector>

#include "solve/shifted/Piece.hpp"

namespace LSCM::Details {

/// E and B along a step, interpolated from an odd number of samples. One sample freezes them.
class StepJacobian {
 public:
  /// Returns false if the model has no finite derivatives there.
  bool sample(SparseContext& context, const Piece& x, int count, const Vectors& sizes);
  bool exists() const { return !pencils_.empty(); }
  bool varies() const { return pencils_.size() > 1; }
  void forget() { pencils_.clear(); }

  /// That of the middle of the step.
  const std::shared_ptr<const Pencil>& centre() const { return pencils_[pencils_.size() / 2]; }
  const std::vector<std::shared_ptr<const Pencil>>& samples() const { return pencils_; }
  /// The pencil that stands for the whole step. Where the null space of E turns, the frozen E and B may have
  /// another structure than the equations, or be singular. E and B - E' do not feel a change of the unknowns,
  /// so `turning` asks for those, if there are several samples.
  std::shared_ptr<const Pencil> frozen(bool turning, double width) const;
  /// Whether E has differed between any two samples so far.
  bool hasChangingSlopes() const { return changingSlopes_; }

  /// B values + E slopes, with a column for each place.
  Vectors apply(const std::vector<double>& places, const Vectors& values, const Vectors& slopes) const;
  /// The derivative of E by the place, times the values.
  Vectors applyTurning(const std::vector<double>& places, const Vectors& values) const;
  /// Adds B^T r and E^T r.
  void addTransposed(const std::vector<double>& places, const Vectors& r, const Vectors& values,
                     const Vectors& slopes) const;

 private:
  /// The diagonal matrix of one sample's weights at the places.
  Matrix weightsOf(int sample, const std::vector<double>& places) const;

  std::vector<double> places_;
  std::vector<std::shared_ptr<const Pencil>> pencils_;
  bool changingSlopes_ = false;
};

}  // namespace LSCM::Details
