#include <algorithm>
#include <cmath>

#include "discrete/Scheme.hpp"
#include "linear/sparse/MatrixFreeLsqr.hpp"
#include "solve/shifted/RoughInverse.hpp"

namespace LSCM::Details {
namespace {

/// LSQR measures the gradient, which understates the error by up to the square of the condition number. So it
/// goes this far beyond the accuracy that is wanted of the change.
constexpr double gradientMargin = 1e-3;
constexpr double leastReduction = 1e-10;

/// Each equation is weighted by its effect on the unknowns. That puts powers of 1 / h on the constraints, and
/// keeps the preconditioned problem well conditioned on any mesh.
class LeastSquaresSystem final : public StepSystem {
 public:
  LeastSquaresSystem(const StepParts& parts, const SchemeOptions& options) : parts_(parts) {
    const Tableau& tableau = parts.x.tableau();
    const int degree = tableau.degree();
    const Scheme scheme(std::make_shared<Space>(1, std::vector<int>(), degree, std::vector<int>()),
                        options.ruleFor(degree), options.functional);
    nodes_.assign(scheme.rule.nodes.begin(), scheme.rule.nodes.end());
    weighting_ = Matrix(scheme.nodes(), scheme.nodes());
    for (int i = 0; i < scheme.nodes(); ++i) weighting_(i, i) = scheme.nodeWeights[i];
    if (!scheme.mixing.empty()) weighting_ = weighting_ * transposed(scheme.mixing);
    values_ = rowsFrom(tableau.valuesAt(nodes_), 1);
    algebraicValues_ = tableau.interpolationAt(nodes_);
    slopes_ = scaled(rowsFrom(tableau.slopesAt(nodes_), 1), 1 / parts.x.width());
    const Rule radau = makeRule(NodeFamily::Radau, degree);
    unweighting_ = Matrix(degree, degree);
    for (int i = 0; i < degree; ++i)
      unweighting_(i, i) = static_cast<double>(1 / std::sqrt(radau.weights[i]));
  }

  const std::vector<double>& nodes() const override { return nodes_; }

  Vectors solve(const Vectors& residual, const Vectors& sizes, double forcing, double /*goal*/) override {
    if (!inverse_ && parts_.index > 1 && parts_.jacobian.varies() && !parts_.shifted.usesHost())
      inverse_ = makeEulerInverse(parts_, parts_.turning);
    if (!inverse_) inverse_ = makeFrozenInverse(parts_);
    const Vectors rows = parts_.shifted.tolerable(sizes);
    // A NaN stops LSQR.
    const auto orNan = [&](const Vectors& v) {
      return v ? v : sizes.filled(parts_.x.degree(), std::nan(""));
    };
    const auto change = [&](const Vectors& y) {
      return inverse_->apply(y.mixed(unweighting_).multiply(rows));
    };
    const auto product = [&](const Vectors& y) {
      return tall(orNan(change(y))).mixed(weighting_).divide(rows);
    };
    const auto transposedProduct = [&](const Vectors& r) {
      const Vectors z = tallTransposed(r.mixed(transposed(weighting_)).divide(rows));
      return orNan(inverse_->applyTransposed(z)).multiply(rows).mixed(unweighting_);
    };
    const Vectors y =
        lsqr(product, transposedProduct, residual.mixed(weighting_).divide(rows), parts_.x.degree(),
             std::max(gradientMargin * forcing, leastReduction), parts_.context.options().mostLsqrIterations,
             parts_.context.work().linearIterations);
    return y ? change(y) : y;
  }

 private:
  Vectors tall(const Vectors& z) const {
    const Vectors values =
        z.mixed(values_).fillOutside(parts_.context.differentiated(), z.mixed(algebraicValues_));
    return parts_.jacobian.apply(nodes_, values, z.mixed(slopes_));
  }

  Vectors tallTransposed(const Vectors& r) const {
    const Vectors values = r.filled(r.count(), 0);
    const Vectors slopes = r.filled(r.count(), 0);
    parts_.jacobian.addTransposed(nodes_, r, values, slopes);
    return values.mixed(transposed(values_))
        .fillOutside(parts_.context.differentiated(), values.mixed(transposed(algebraicValues_)))
        .addMixed(slopes, transposed(slopes_));
  }

  StepParts parts_;
  std::unique_ptr<RoughInverse> inverse_;
  std::vector<double> nodes_;
  /// From the residuals at the nodes to the terms of the functional.
  Matrix weighting_;
  /// From the stages to the values of differentiated and of algebraic unknowns at the nodes, and the slopes.
  Matrix values_;
  Matrix algebraicValues_;
  Matrix slopes_;
  /// From terms like those of the functional to residuals at the Radau nodes.
  Matrix unweighting_;
};

}  // namespace

std::unique_ptr<StepSystem> makeLeastSquaresSystem(const StepParts& parts, const SchemeOptions& scheme) {
  return std::make_unique<LeastSquaresSystem>(parts, scheme);
}

}  // namespace LSCM::Details
