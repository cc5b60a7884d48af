#include "solve/Discretisation.hpp"

#include "base/Stopwatch.hpp"
#include "linear/block/BlockQr.hpp"
#include "linear/sparse/SparseStepSolver.hpp"

namespace LSCM::Details {

Discretisation::Discretisation(const Context& context, const std::shared_ptr<const Mesh>& mesh, int degree,
                               bool damped)
    : context_(context) {
  const Team& team = context.team;
  Weighting weighting = context.weighting();
  weighting.automatic |= damped;
  weighting.damping = damped ? 1 : 0;
  team.together([&] {
    const std::shared_ptr<const Scheme> scheme = context.scheme(degree);
    const int own = shareOf(mesh->intervals(), team.rank(), team.size()).count;
    collocation_ = std::make_unique<Collocation>(context.problem, scheme, mesh, team, weighting,
                                                 BlockQr::lanesFor(scheme->space->columns(), own));
    residual_.emplace(collocation_->tiling());
    step_ = collocation_->zero();
    if (!context.options.isSparse())
      solver_ = std::make_unique<BlockQr>(*collocation_, context.report.seconds);
  });
  if (context.options.isSparse())
    solver_ = makeSparseStepSolver(*collocation_, makeBasis(context.options, degree), context.options,
                                   context.report.seconds);
}

void Discretisation::factor(const Piecewise& x) {
  ++context_.report.factorisations;
  solver_->factor(x, *residual_);
  context_.showProgress();
}

void Discretisation::evaluate(const Piecewise& x, Precision precision) {
  const Stopwatch watch(context_.report.seconds.assemble);
  collocation_->evaluate(x, precision, *residual_);
}

Discretisation::Sizes Discretisation::solve(const Piecewise& x) {
  ++context_.report.iterations;
  const double fitted = solver_->solve(x, *residual_, *step_);
  return {context_.team.max(relativeSize(*step_, x, collocation_->weighting().floors)), fitted};
}

}  // namespace LSCM::Details
