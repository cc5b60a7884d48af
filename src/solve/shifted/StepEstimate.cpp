#include "solve/shifted/StepEstimate.hpp"

#include "solve/estimate/GlobalError.hpp"

namespace LSCM::Details {
namespace {

/// The difference is seen only at the points of the tableau, and solved for to one digit.
constexpr double estimateSafety = 1.25;
constexpr double oneDigit = 0.1;

}  // namespace

StepEstimate::StepEstimate(SparseContext& context, StepCorrector& corrector, const Piece& x)
    : context_(context),
      corrector_(corrector),
      x_(x),
      sizes_(x.sizes(context)),
      raised_(x.raised(x.degree() + enrichment)),
      system_(corrector.systemFor(raised_)),
      defect_(x.residualAt(context, system_->nodes())),
      difference_{x.begin, x.end, {}, x.z.filled(raised_.z.count(), 0)} {}

double StepEstimate::squaredResidual() const {
  const Vectors terms = corrector_.jacobian().centre()->terms(
      sizes_, x_.slopesAt({0.5}).envelope().add(1 / x_.width(), sizes_));
  return x_.width() / defect_.count() *
         defect_.products({}, terms.filled(1, 1).divide(terms).divide(terms))[0];
}

double StepEstimate::localError(double tolerance) {
  ++context_.work().iterations;
  const Vectors change =
      system_->solve(system_->completed(defect_.copy()), sizes_, oneDigit, oneDigit * tolerance);
  if (!change) return infinity;
  difference_.stages().add(-1, change);
  difference_.close(context_);
  return errors().largest();
}

std::optional<double> StepEstimate::findPulse(const PulseGrid& grid, double tolerance) const {
  return Details::findPulse(context_, x_, corrector_.jacobian(), corrector_.shifted(), system_->nodes(),
                            defect_, grid, tolerance);
}

StepCorrection StepEstimate::followReference(const Vectors& offset, const StepCorrector::Aim& aim) {
  system_.reset();
  defect_ = {};
  const Piece reference{x_.begin, x_.end, x_.origin, difference_.z.copy().add(1, offset).add(1, raised_.z)};
  const StepCorrection correction = corrector_.correct(reference, aim);
  if (correction) difference_.z = reference.z.add(-1, raised_.z);
  return correction;
}

// The solution is stored in double, which no comparison shows.
Vectors StepEstimate::errors() const {
  return difference_.z.envelope().divide(sizes_).scale(estimateSafety).shift(epsilon);
}

}  // namespace LSCM::Details
