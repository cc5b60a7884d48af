#include "solve/shifted/RoundingModel.hpp"

#include <algorithm>
#include <cmath>
#include "base/LongDouble.hpp"

namespace LSCM::Details {
namespace {

/// Rounding errors matter from this fraction of the tolerance on.
constexpr double share = 0.1;
/// Sums inside a model cancel unseen, and an extended residual starts from values that were rounded to
/// double. So the measurement may be too low by up to this factor, the ratio of the two precisions.
constexpr double mostFactor = 2048;
constexpr double noiseAccuracy = 0.1;
/// The step of the difference in time, as a fraction of the step.
constexpr double timeShift = 0x1p-12;

double responseOf(SparseContext& context, StepCorrector& corrector, const Piece& x) {
  const Vectors values =
      x.z.envelope().add(context.isExtended() ? extendedEpsilon() / epsilon : 1, x.origin.envelope());
  const Vectors slopes = x.z.envelope().scale(x.degree() * x.degree() / x.width());
  const Vectors rounding = corrector.jacobian().centre()->terms(values, slopes).scale(epsilon / 2);

  // The rounding of the times acts through dF/dt.
  const Vectors f = context.residual(x.timesAt({0.5, 0.5 + timeShift}), x.origin, x.valuesAt({0.5, 0.5}),
                                     x.slopesAt({0.5, 0.5}));
  const double far = std::max(std::abs(x.begin), std::abs(x.end));
  rounding.add(epsilon / 2 * far / (timeShift * x.width()), f.column(0).add(-1, f.column(1)).envelope());

  const std::unique_ptr<StepSystem> system = corrector.systemFor(x);
  const Vectors sizes = x.sizes(context);
  const Vectors change =
      system->solve(rounding.random(length(system->nodes()), 0).multiply(rounding), sizes, noiseAccuracy, 0);
  if (!change) return 0;
  const Piece error{x.begin, x.end, x.origin, x.z.filled(x.degree() + 1, 0)};
  error.stages().assign(change);
  error.close(context);
  return error.z.largest(sizes);
}

}  // namespace

bool RoundingModel::measure(SparseContext& context, StepCorrector& corrector, const Piece& x,
                            double tolerance) {
  error_ = responseOf(context, corrector, x);
  width_ = x.width();
  if (error_ < share * tolerance || !context.extend(x.timesAt({0})[0], x.origin)) return false;
  error_ = responseOf(context, corrector, x);
  return true;
}

bool RoundingModel::matters(double width, int index, double tolerance) const {
  return at(width, index) > share * tolerance;
}

double RoundingModel::at(double width, int index) const {
  return isKnown() ? factor_ * error_ * std::pow(width_ / width, std::max(index - 1, 0)) : 0;
}

void RoundingModel::learn(double error, double width, int index) {
  const double factor = factor_ * error / at(width, index);
  if (factor > factor_ && factor < mostFactor) factor_ = factor;
}

void RoundingModel::relax() { factor_ = std::max(1.0, factor_ / 2); }

}  // namespace LSCM::Details
