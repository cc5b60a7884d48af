#pragma once

#include <memory>

#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"
#include "solve/shifted/ShiftedStepper.hpp"

namespace LSCM::Details {

/// Whether a problem, as it was stated, is solved through shifted systems. Throws std::invalid_argument if
/// nothing else could solve it, or the options ask for them, but its conditions do not allow it.
bool goesThroughShifted(const ProblemData& problem, const Options& options);

/// Whether the other solvers take such a problem at all, and whether they take it in reasonable time.
bool hasOtherRoute(const ProblemData& problem, const Options& options);
bool hasQuickOtherRoute(const ProblemData& problem, const Options& options);

/// A problem in the form that a ShiftedStepper takes.
struct ShiftedProblem {
  /// Collective.
  explicit ShiftedProblem(const Context& context);

  std::shared_ptr<const SparseEquations> equations;
  StartValues start;
};

/// That of "Error Estimate".
inline ShiftedStepping::Estimate estimateOf(const Options& options) {
  return options.globalEstimate ? ShiftedStepping::Estimate::Global : ShiftedStepping::Estimate::Local;
}

/// An attempt with what a stepper has found, and its errors held against the tolerance. `obstacle` says what
/// kept that out of reach, if it was missed. Without `estimated`, only the residual is judged.
Attempt judgedAttempt(const SparseContext& context, const ShiftedStepper& stepper, bool estimated,
                      const std::string& obstacle);

constexpr const char* unconfirmedEnd =
    " The estimated error had passed the tolerance before, so the steps may have left the true solution.";

/// Whether so much of a distributed solution is copied to every rank, so that one rank can read it alone.
bool isCopiedToAll(const Share& share, double bytes);

/// Collective: a history as a solution keeps it. That is whole on every rank if it is small, or the model's
/// vectors are.
std::shared_ptr<const History> historyForUser(const ProblemData& problem,
                                              std::shared_ptr<const History> history);

}  // namespace LSCM::Details
