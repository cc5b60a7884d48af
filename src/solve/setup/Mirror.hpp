#pragma once

#include <stdexcept>
#include <string>

#include "LSCM_Solution.hpp"
#include "discrete/Piecewise.hpp"
#include "problem/ProblemData.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

// The solvers march towards later times. A problem that starts at its latest time is solved in the time -t,
// and all that the user sees of it is mirrored back.

/// Whether a solve has to march from the latest time.
bool marchesBackward(const ProblemData& problem, const Options& options);

/// Collective: the problem in the time -t.
ProblemData mirrored(const ProblemData& problem, const Team& team);

/// A function that this rank holds whole, in the time -t.
Piecewise mirrored(const Piecewise& x);

/// A message of the solvers in the user's time: outside quotes, each number after "t = " changes its sign.
std::string inUsersTime(const ProblemData& problem, const std::string& text);

State inUsersTime(const ProblemData& problem, State state);
Timeline inUsersTime(const ProblemData& problem, Timeline timeline);

/// Does the work, and puts the time right in what it throws about the model's domain.
template <class Work>
auto withUsersTime(const ProblemData& problem, const Work& work) try {
  return work();
} catch (const std::domain_error& error) {
  if (!problem.mirrored) throw;
  throw std::domain_error(inUsersTime(problem, error.what()));
}

}  // namespace LSCM::Details
