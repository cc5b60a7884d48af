#include "solve/shifted/SparseContext.hpp"

#include <cmath>
#include <stdexcept>

#include "base/Stopwatch.hpp"

namespace LSCM::Details {

SparseContext::SparseContext(std::shared_ptr<const SparseEquations> equations, const Options& options,
                             Meter& meter)
    : equations_(std::move(equations)),
      options_(options),
      meter_(meter),
      budget_(team(), options.mostBytes),
      floors_(equations_->share(), budget_),
      differentiated_(floors_.holding(equations_->differentiated())),
      lineariser_(*equations_, budget_, differentiated_) {
  const Share& share = floors_.share();
  double* const floors = floors_.write();
  options.checkTolerances(share.total());
  for (int i = 0; i < share.count(); ++i) floors[i] = options.floorOf(share.places()[i]);
}

int SparseContext::countOf(const Vectors& mask) const { return static_cast<int>(mask.products({}, mask)[0]); }

Vectors SparseContext::residual(const std::vector<double>& times, const Vectors& origin, const Vectors& x,
                                const Vectors& dx) {
  const Stopwatch watch(work().seconds.assemble);
  work().evaluations += length(times);
  Vectors f = x.unset(length(times));
  try {
    if (!extended_ || !equations_->extendedResidual(times, origin.read(), x.read(), dx.read(), f.write()))
      equations_->residual(times, x.copy().add(1, origin).read(), dx.read(), f.write());
  } catch (const std::domain_error& error) {
    if (equations_->isLinear()) throw;
    fault_ = error.what();
    f.shift(std::nan(""));
  }
  return f;
}

std::shared_ptr<const Pencil> SparseContext::linearise(double t, const Vectors& x, const Vectors& dx,
                                                       const Vectors& sizes) {
  const Stopwatch watch(work().seconds.assemble);
  ++work().jacobians;
  try {
    std::shared_ptr<const Pencil> pencil = lineariser_(t, x, dx, sizes, work().evaluations);
    if (std::isfinite(pencil->terms(sizes, sizes).largest())) return pencil;
  } catch (const std::domain_error& error) {
    if (equations_->isLinear()) throw;
    fault_ = error.what();
  }
  return nullptr;
}

bool SparseContext::extend(double t, const Vectors& x) {
  if (extended_ || extendedEpsilon >= epsilon) return false;
  if (options_.refinement != Refinement::Automatic && options_.refinement < Refinement::Extended)
    return false;
  const Vectors zero = x.filled(1, 0);
  try {
    extended_ = equations_->extendedResidual({t}, x.read(), zero.read(), zero.read(), x.unset(1).write());
  } catch (const std::domain_error&) {
    extended_ = true;
  }
  return extended_;
}

}  // namespace LSCM::Details
