#include <algorithm>

#include "solve/shifted/Gmres.hpp"
#include "solve/shifted/RoughInverse.hpp"

namespace LSCM::Details {
namespace {

/// Twice what eight digits take on waves.
constexpr int mostKrylovIterations = 75;
/// What is asked of an iterative solver of the shifted systems. GMRES can gain no more than that.
constexpr double innerAccuracy = 1e-2;
/// The change is solved for to this fraction of the goal.
constexpr double goalFraction = 0.3;
constexpr double mostReduction = 0.3;

class SquareSystem final : public StepSystem {
 public:
  explicit SquareSystem(const StepParts& parts)
      : parts_(parts),
        slopes_(scaled(parts.x.tableau().differentiation(), 1 / parts.x.width())),
        centring_(parts.x.tableau().centring(parts.shifted.shift() * parts.x.width())) {}

  const std::vector<double>& nodes() const override { return parts_.x.tableau().nodes(); }

  Vectors completed(const Vectors& residual) const override {
    return turns() ? addTurning(residual, parts_.x.stages().copy().add(-1, parts_.x.z.column(0))) : residual;
  }

  Vectors solve(const Vectors& residual, const Vectors& sizes, double forcing, double goal) override {
    if (turns() && !inverse_ && !parts_.shifted.usesHost()) inverse_ = makeEulerInverse(parts_, true);
    Vectors first = preconditioned(residual);
    if (!first) return {};
    const double size = first.largest(sizes);
    if (size <= goalFraction * goal && parts_.index < 3) return first;
    const auto product = [this](const Vectors& z) {
      const Vectors image = parts_.jacobian.apply(nodes(), z, z.mixed(slopes_));
      return preconditioned(turns() ? addTurning(image, z) : image);
    };
    const double reduction = std::max({forcing, std::min(goalFraction * goal / size, mostReduction),
                                       parts_.shifted.isDirect() ? 0 : 2 * innerAccuracy});
    long long& iterations = parts_.context.work().linearIterations;
    if (parts_.index < 2) return gmres(product, first, sizes, reduction, mostKrylovIterations, iterations);
    // What a step leaves of a constraint returns in the next as an impulse. The first correction meets the
    // constraints, and all that GMRES adds to it keeps them.
    const Vectors rest = product(first);
    ++iterations;
    const Vectors change = rest ? gmres(product, rest.scale(-1).add(1, first),
                                        parts_.index > 2 ? parts_.shifted.balanced(sizes) : sizes,
                                        2 * reduction, mostKrylovIterations, iterations)
                                : rest;
    return change ? change.add(1, first) : change;
  }

 private:
  bool turns() const { return parts_.turning && parts_.jacobian.varies(); }

  /// Adds (E z)' - E' z - E z', which vanishes but for the interpolation of E z. The stages z start from 0.
  Vectors addTurning(const Vectors& sum, const Vectors& z) const {
    const StepJacobian& jacobian = parts_.jacobian;
    sum.addMixed(jacobian.apply(nodes(), {}, z), slopes_)
        .add(-1, jacobian.apply(nodes(), {}, z.mixed(slopes_)));
    return sum.add(-1 / parts_.x.width(), jacobian.applyTurning(nodes(), z));
  }

  Vectors preconditioned(const Vectors& r) const {
    if (inverse_) return inverse_->apply(r);
    const Vectors centred = r.mixed(centring_);
    if (parts_.index > 0) centred.fillOutside(parts_.shifted.slopeRows(), r);
    return parts_.shifted.solve(centred, innerAccuracy);
  }

  StepParts parts_;
  Matrix slopes_;
  Matrix centring_;
  std::unique_ptr<RoughInverse> inverse_;
};

}  // namespace

std::unique_ptr<StepSystem> makeSquareSystem(const StepParts& parts) {
  return std::make_unique<SquareSystem>(parts);
}

}  // namespace LSCM::Details
