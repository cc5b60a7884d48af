#include "solve/setup/Discretisation.hpp"

#include "base/Stopwatch.hpp"
#include "base/Timer.hpp"
#include "linear/block/BlockQr.hpp"
#include "linear/block/MarchQr.hpp"
#include "linear/sparse/SparseStepSolver.hpp"

namespace LSCM::Details {

Discretisation::Discretisation(const Context& context, const std::shared_ptr<const Mesh>& mesh, int degree,
                               Kind kind)
    : context_(context), timed_(kind != Kind::Marching || context.problem.large) {
  const Team& team = context.team;
  Seconds& seconds = context.meter.work.seconds;
  team.together([&] {
    Weighting weighting = context.weighting();
    weighting.automatic |= kind == Kind::Damped;
    weighting.damping = kind == Kind::Damped ? 1 : 0;
    collocation_ = context.collocation(mesh, degree, weighting);
    residual_.emplace(collocation_->tiling());
    step_ = collocation_->zero();
    if (context.problem.large) return;
    if (kind == Kind::Marching) {
      solver_ = std::make_unique<MarchQr>(*collocation_, seconds);
    } else if (!context.options.isSparse()) {
      solver_ = std::make_unique<BlockQr>(*collocation_, seconds);
    }
  });
  if (solver_) return;
  LinearOptions options = context.options;
  if (!options.budget) options.budget.emplace(team.alone(), context.options.mostBytes);
  solver_ = context.problem.large
                ? makeSpatialStepSolver(*collocation_, kind == Kind::Marching, options, seconds)
                : makeSparseStepSolver(*collocation_, makeBasis(context.options, degree), options, seconds);
}

void Discretisation::factor(const Piecewise& x) {
  ++context_.meter.work.factorisations;
  const Timer timer(timed_ ? "LSCM: assemble and factor" : nullptr);
  solver_->factor(x, *residual_);
  if (!context_.replicated) context_.meter.proceed([] { return true; });
}

void Discretisation::reweigh(const Piecewise& x) {
  collocation_->weighting().automatic = true;
  collocation_->linearise(x, *residual_, [](const Samples& /*samples*/) {});
}

void Discretisation::evaluate(const Piecewise& x, Precision precision) {
  const Stopwatch watch(context_.meter.work.seconds.assemble);
  collocation_->evaluate(x, precision, *residual_);
}

Discretisation::Sizes Discretisation::solve(const Piecewise& x) {
  ++context_.meter.work.iterations;
  const Timer timer(timed_ ? "LSCM: substitute" : nullptr);
  const double fitted = solver_->solve(x, *residual_, *step_);
  return {
      context_.team.max(relativeSize(*step_, x, collocation_->weighting().floors, context_.team.threads())),
      fitted};
}

}  // namespace LSCM::Details
