#include "solve/api/Exclusion.hpp"

namespace LSCM::Details {

std::unique_lock<std::recursive_mutex> excludeThreads(const ProblemData& problem, const Options& options,
                                                      int ranks) {
  static std::recursive_mutex trilinos;
  if (ranks > 1 || (!problem.application && !options.isSparse())) return {};
  return std::unique_lock(trilinos);
}

}  // namespace LSCM::Details
