#pragma once

#include <memory>
#include <vector>

#include "base/Threads.hpp"
#include "discrete/Mesh.hpp"
#include "discrete/Space.hpp"

namespace LSCM::Details {

/// A function of a Space on a run of a mesh's intervals. Each interval keeps its own end values.
class Piecewise {
 public:
  /// The function zero.
  Piecewise(std::shared_ptr<const Space> space, std::shared_ptr<const Mesh> mesh, Range range);

  const Space& space() const { return *space_; }
  const std::shared_ptr<const Space>& sharedSpace() const { return space_; }
  const Mesh& mesh() const { return *mesh_; }
  Range range() const { return range_; }
  /// The function zero in the same space and on the same mesh.
  Piecewise zeroOn(Range range) const { return {space_, mesh_, range}; }

  /// The coefficients of an interval, rounded to double. Those of the later intervals follow.
  double* on(int interval) { return high_.data() + offset(interval); }
  const double* on(int interval) const { return high_.data() + offset(interval); }

  template <class Real>
  Real coefficient(int interval, int column) const {
    const std::size_t i = offset(interval) + column;
    if constexpr (sizeof(Real) > sizeof(double)) {
      if (!low_.empty()) return Real(high_[i]) + Real(low_[i]);
    }
    return high_[i];
  }
  void set(int interval, int column, Extended value);

  /// From now on keeps the digits beyond double.
  void extend() { low_.resize(high_.size()); }
  bool isExtended() const { return !low_.empty(); }
  /// Adds a multiple of a function of the same space on the same intervals.
  void add(const Piecewise& step, double factor = 1);

  /// All unknowns and their derivatives at the place tau of an interval. dx may be null.
  template <class Real>
  void evaluate(int interval, Real tau, Real* x, Real* dx) const;

 private:
  std::size_t offset(int interval) const {
    return static_cast<std::size_t>(interval - range_.first) * space_->columns();
  }

  std::shared_ptr<const Space> space_;
  std::shared_ptr<const Mesh> mesh_;
  Range range_;
  std::vector<double> high_;
  std::vector<double> low_;  ///< what rounding to double leaves, or empty
};

/// On this rank, the largest ratio of an unknown's magnitude in `step` to that in `x` plus its floor.
double relativeSize(const Piecewise& step, const Piecewise& x, const std::vector<double>& floors,
                    const Threads& threads = {});

}  // namespace LSCM::Details
