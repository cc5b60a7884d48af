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

  /// Sets the factors aside, so that the next call has to be factor(). Writes their triangle on the right
  /// end's values to the top of `rows`.
  void carry(Matrix& rows);
  /// How the coefficients of the step set aside follow a change of its right end's values. The result lasts
  /// until the next call.
  const double* follow(const double* change);

 private:
  Collocation& collocation_;
  Seconds& seconds_;
  TileAssembly assembly_;
  Tiles qr_;
  Tiles aside_;
  Buffer y_;
};

}  // namespace LSCM::Details
