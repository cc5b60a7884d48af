#include "solve/shifted/SparseContext.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/LongDouble.hpp"
#include "base/Stopwatch.hpp"
#include "solve/setup/Floors.hpp"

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
  options.checkTolerances(floors_.share().total());
  floors_.assign(toleranceFloors());
}

Vectors SparseContext::toleranceFloors() const {
  const Share& share = floors_.share();
  Vectors given = floors_.unset(1);
  double* const floors = given.write();
  for (int i = 0; i < share.count(); ++i) floors[i] = options_.floorOf(share.places()[i]);
  return given;
}

void SparseContext::lowerFloors(const Vectors& mask, const Vectors& x) {
  given_ = toleranceFloors();
  const double fraction = floorSlack * x.copy().multiply(mask).largest(given_);
  floors_.assign(given_);
  if (fraction > 0 && fraction < 1) {
    floors_.scale(fraction).fillOutside(mask, given_);
  } else {
    given_ = {};
  }
}

void SparseContext::raiseFloors(const Vectors& x) {
  if (!given_) return;
  const Vectors lowered = given_.copy().add(-1, floors_);
  const double fraction = floorSlack * x.copy().fillOutside(lowered, x.filled(1, 0)).largest(given_);
  floors_.raise(given_.copy().scale(std::min(fraction, 1.0)));
  if (fraction >= 1) given_ = {};
}

void SparseContext::resumeFloors(const Vectors& floors) {
  given_ = toleranceFloors();
  floors_.assign(floors);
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
  if (extended_ || extendedEpsilon() >= epsilon) return false;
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
