#include "solve/shifted/ShiftedSystems.hpp"

#include <cmath>
#include <stdexcept>

#include "base/Stopwatch.hpp"

namespace LSCM::Details {
namespace {

/// A preconditioned residual measures the error only while W is about right. So it is replaced, whatever
/// that costs, if the shift is off by this factor, or if it has drifted by this fraction.
constexpr double mostMismatch = 6;
constexpr double mostDrift = 0.5;
/// Within this factor of the best shift, new factors would save less than a fifth of the iterations.
constexpr double freshMismatch = 1.6;
/// The fraction of the iterations that is wasted grows about so with the logarithm of the mismatch, squared.
constexpr double wastePerMismatch = 0.25;
/// With its products, an iteration takes about so many times as long as its solve. A step has so many.
constexpr double iterationCost = 2;
constexpr double usualSolves = 20;
/// The accuracy of the solves that only probe.
constexpr double roughly = 0.1;

}  // namespace

ShiftedSystems::ShiftedSystems(SparseContext& context) : context_(context) {
  const std::string& name = context.options().shiftedSolver;
  const Host::Solver offer = context.equations().solver();
  usesHost_ = name == "Host" || (name == "Automatic" && offer == Host::Solver::Preferred);
  if (usesHost_ && offer == Host::Solver::None) {
    throw std::invalid_argument(
        "\"Shifted Solver\" is Host, but the model has no solver for its W. That takes a NonlinearDae with "
        "an "
        "inverse, or an implicit Thyra model of first order with a W factory.");
  }
}

bool ShiftedSystems::factor(const std::shared_ptr<const Pencil>& pencil, double shift) {
  const Stopwatch watch(context_.work().seconds.factor);
  const Options& options = context_.options();
  if (pencil->shape() == nullptr && !usesHost_)
    throw std::invalid_argument("A matrix-free model needs \"Shifted Solver\" = Host. Or give it its W.");
  if (!shaped_ || shaped_->shape() != pencil->shape()) {
    solver_.reset();
    solver_ = makeShiftedSolver(usesHost_ ? "Host" : options.shiftedSolver, options.shiftedParameters.get(),
                                context_.team(), context_.budget());
  }
  pencil_.reset();
  matrix_ = {};
  shaped_ = pencil;
  matrix_ = {pencil->shifted(shift), usesHost_ ? pencil->hostInverse(shift) : Teuchos::null};
  ++context_.work().factorisations;
  const bool regular = solver_->factor(matrix_);
  context_.work().shiftedSolver = solver_->name();
  if (regular) pencil_ = pencil;
  shift_ = shift;
  slopeRows_ = pencil->terms({}, context_.floors());
  response_ = tolerable_ = {};
  solves_ = penalty_ = wasted_ = 0;
  return regular;
}

bool ShiftedSystems::isFreshFor(const std::shared_ptr<const Pencil>& pencil, double shift) const {
  return pencil_ == pencil && std::abs(std::log(shift / shift_)) < std::log(freshMismatch);
}

double ShiftedSystems::driftTo(const Pencil& pencil, const Vectors& sizes) {
  // One probe is smooth, and one rough. The rows show a change in any equation, and the solve one that the
  // larger terms of its row hide, as diffusion hides a reaction.
  const Vectors probes = sizes.random(2, 0);
  probes.column(0).scale(0).shift(1);
  probes.multiply(sizes);
  const Vectors slopes = probes.copy().scale(shift_);
  const Vectors change = pencil.apply(probes, slopes).add(-1, pencil_->apply(probes, slopes));
  const double inRows = change.largest(pencil.terms(sizes, slopes.column(0)));
  if (inRows > mostDrift || !solve(change, roughly)) return infinity;
  return std::max(inRows, change.multiply(context_.differentiated()).largest(sizes));
}

bool ShiftedSystems::prepare(const std::shared_ptr<const Pencil>& pencil, double shift, const Vectors& sizes,
                             double lead) {
  if (!pencil_ || pencil_->shape() != pencil->shape()) return factor(pencil, shift / lead);
  wasted_ += penalty_ * std::exchange(solves_, 0);
  const double mismatch = std::abs(std::log(shift / shift_));
  const auto pays = [&] {
    return iterationCost * (wasted_ + penalty_ * usualSolves) > solver_->factorCost();
  };
  penalty_ = wastePerMismatch * mismatch * mismatch;
  if (mismatch > std::log(mostMismatch) || pays()) return factor(pencil, shift / lead);
  const double drift = pencil == pencil_ ? 0 : driftTo(*pencil, sizes);
  penalty_ += drift / 2;
  return drift > mostDrift || pays() ? factor(pencil, shift / lead) : true;
}

Vectors ShiftedSystems::balanced(const Vectors& sizes) {
  if (!response_) {
    constexpr int probes = 4;
    const Vectors errors =
        sizes.random(probes, 0).multiply(pencil_->terms(sizes, sizes.copy().scale(shift_)));
    response_ = solve(errors, roughly) ? errors.envelope() : sizes.copy();
  }
  return sizes.copy().raise(response_);
}

const Vectors& ShiftedSystems::tolerable(const Vectors& sizes) {
  if (!tolerable_) {
    // Random products with the transposed inverse estimate the lengths of its columns.
    constexpr int probes = 8;
    constexpr double accuracy = 1e-6;
    const Vectors effects = sizes.random(probes, 0).divide(sizes);
    tolerable_ = solve(effects, accuracy, true) ? sizes.filled(1, 1).divide(effects.envelope())
                                                : pencil_->terms(sizes, sizes.copy().scale(shift_));
  }
  return tolerable_;
}

Vectors ShiftedSystems::solve(const Vectors& x, double accuracy, bool transposed) {
  const Stopwatch watch(context_.work().seconds.solve);
  ++solves_;
  const long long before = solver_->iterations();
  const bool solved = solver_->solve(*x.tpetra(), transposed, accuracy);
  context_.work().innerIterations += solver_->iterations() - before;
  return solved ? x : Vectors();
}

}  // namespace LSCM::Details
