#include "solve/api/Exclusion.hpp"

#include "solve/setup/Completion.hpp"

namespace LSCM::Details {

std::unique_lock<std::recursive_mutex> excludeThreads(const ProblemData& problem, const Options& options,
                                                      int ranks) {
  static std::recursive_mutex trilinos;
  const bool mayShift =
      options.asksForShifted() || (problem.size() > mostDenseUnknowns && options.method != Method::BlockQr);
  if (ranks > 1 || (!problem.host && !options.isSparse() && !mayShift)) return {};
  return std::unique_lock(trilinos);
}

}  // namespace LSCM::Details
