#pragma once

#include <mutex>

#include "problem/ProblemData.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

/// Tpetra, Amesos2 and Belos have global state that is not safe for threads. A solve that uses them holds
/// this lock, so that those of other threads wait. On several ranks it holds none, since ranks that took the
/// lock in different orders would hang.
std::unique_lock<std::recursive_mutex> excludeThreads(const ProblemData& problem, const Options& options,
                                                      int ranks);

}  // namespace LSCM::Details
