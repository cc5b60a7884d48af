#pragma once

#include "discrete/TileAssembly.hpp"
#include "linear/StepSolver.hpp"
#include "linear/block/Tiles.hpp"

namespace LSCM::Details {

/// The QR of a single interval, with its conditions or the prior from the intervals before it as further
/// rows. The right end's values are the last columns, so the last k x k triangle holds all that is known of
/// them. This is one step of a square-root information filter.
class MarchQr final : public StepSolver {
 public:
  /// The collocation has one interval and one lane. It and the times have to outlive this object.
  MarchQr(Collocation& collocation, Seconds& seconds);

  void factor(const Piecewise& x, Residual& residual) override;
  double solve(const Piecewise& x, Residual& residual, Piecewise& step) override;

  /// The triangle on the right end's values.
  Matrix carried() const;
  /// How all coefficients follow a change of the right end's values; the result lasts until the next call.
  const double* follow(const double* change);

 private:
  Collocation& collocation_;
  Seconds& seconds_;
  TileAssembly assembly_;
  Tiles qr_;
  Buffer y_;
};

}  // namespace LSCM::Details
