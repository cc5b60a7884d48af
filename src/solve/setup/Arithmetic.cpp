#include "solve/setup/Arithmetic.hpp"

#include <stdexcept>

namespace LSCM::Details {

Arithmetic::Arithmetic(const Context& context)
    : precision_(context.options.refinement == Refinement::Extended ? Precision::Extended
                                                                    : Precision::Working),
      refines_(context.options.refinement != Refinement::None),
      mayExtend_(context.options.refinement == Refinement::Automatic && context.problem.hasExtendedResidual) {
}

bool Arithmetic::raise() {
  if (!canRaise()) return false;
  precision_ = Precision::Extended;
  return true;
}

Arithmetic Arithmetic::refining() const {
  Arithmetic other = *this;
  other.refines_ = true;
  return other;
}

bool offersExtended(const ProblemData& problem, const Team& team) {
  if (!(extendedEpsilon < epsilon)) return false;
  bool offered = true;
  team.together([&] {
    const Extended t = (Extended(problem.begin) + problem.end) / 2;
    const std::vector<Extended> ones(problem.names.size(), 1);
    std::vector<Extended> f(ones.size());
    try {
      offered = problem.model->extendedResidual({1, &t, ones.data(), ones.data()}, f.data());
    } catch (const std::domain_error&) {
      offered = true;
    }
  });
  return offered;
}

}  // namespace LSCM::Details
