#include "solve/setup/Arithmetic.hpp"

#include <stdexcept>

namespace LSCM::Details {

Arithmetic::Arithmetic(const Context& context)
    : refines_(context.options.refinement != Refinement::None),
      skipsExtended_(!context.problem.hasExtendedResidual) {
  const Precision offered = context.problem.hasQuadrupleResidual ? Precision::Quadruple
                            : skipsExtended_                     ? Precision::Working
                                                                 : Precision::Extended;
  const Refinement refinement = context.options.refinement;
  if (refinement == Refinement::Automatic) highest_ = offered;
  if (refinement == Refinement::Extended) precision_ = Precision::Extended;
  if (refinement == Refinement::Quadruple) precision_ = std::max(offered, Precision::Extended);
}

bool Arithmetic::raise() {
  if (!canRaise()) return false;
  precision_ =
      precision_ == Precision::Working && !skipsExtended_ ? Precision::Extended : Precision::Quadruple;
  return true;
}

Arithmetic Arithmetic::refining() const {
  Arithmetic other = *this;
  other.refines_ = true;
  return other;
}

bool offers(Precision precision, const ProblemData& problem, const Team& team) {
  if (!(unitOf(precision) < epsilon)) return false;
  bool offered = true;
  const auto ask = [&](auto t, auto residual) {
    const std::vector ones(problem.names.size(), decltype(t)(1));
    auto f = ones;
    try {
      offered = (*problem.model.*residual)({1, &t, ones.data(), ones.data()}, f.data());
    } catch (const std::domain_error&) {
      offered = true;
    }
  };
  const double t = problem.begin / 2 + problem.end / 2;
  team.together([&] {
    precision == Precision::Extended ? ask(Extended(t), &Model::extendedResidual)
                                     : ask(Quadruple(t), &Model::quadrupleResidual);
  });
  return offered;
}

}  // namespace LSCM::Details
