#pragma once

#include <functional>

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Takes the steps of a march in place of the solution. Both may be empty.
struct Observer {
  /// Gets a step and what is known of the problem, and returns whether to go on.
  std::function<bool(Attempt step)> step;
  /// The steps so far are void, and come again.
  std::function<void()> restart;

  /// Whether the steps can be taken again.
  bool isRepeatable() const { return !step || restart; }
};

/// Collective. Throws std::invalid_argument unless the observer has given all ranks the same answer.
void requireSameAnswer(const Team& team, bool answer);

/// Collective. Chooses how to solve the problem, and solves and checks it.
Attempt solveProblem(const Context& context, const Observer& observer);

/// Throws std::invalid_argument if "Maximum Step" takes more than "Maximum Intervals".
void checkLongestStep(const ProblemData& problem, const Options& options);

/// The verdict when "Time Limit" has passed.
Verdict outOfTime(const Options& options, std::optional<double> reached);

}  // namespace LSCM::Details
