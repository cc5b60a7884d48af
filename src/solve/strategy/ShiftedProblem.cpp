#include "solve/strategy/ShiftedProblem.hpp"

#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "problem/ModelEquations.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/setup/Guess.hpp"
#include "solve/shifted/History.hpp"

namespace LSCM::Details {
namespace {

/// Dense blocks take a model up to the first size in hours, and up to the second in minutes.
constexpr int mostDenseAtAll = 1000;
constexpr int mostDenseQuickly = 200;
/// The bounds on a copy, which keep it small beside any large model.
constexpr int mostCopiedUnknowns = 1 << 16;
constexpr double mostCopiedBytes = 32 << 20;

}  // namespace

bool hasOtherRoute(const ProblemData& problem, const Options& options) {
  return !options.asksForShifted() &&
         (problem.host ? !problem.host->isMatrixFree() : problem.size() <= mostDenseAtAll);
}

bool hasQuickOtherRoute(const ProblemData& problem, const Options& options) {
  return hasOtherRoute(problem, options) &&
         (problem.host ? !isLarge(problem, options) : problem.size() <= mostDenseQuickly);
}

bool goesThroughShifted(const ProblemData& problem, const Options& options) {
  if (!problem.surplus.empty() && !hasOtherRoute(problem, options)) {
    throw std::invalid_argument(concat("More equations than unknowns need dense blocks, which take up to ",
                                       mostDenseAtAll,
                                       " unknowns and no \"Shifted Solver\" or \"Step Method\"."));
  }
  if (!options.asksForShifted()) {
    if (!problem.surplus.empty() || options.method != Method::Automatic ||
        problem.size() <= mostDenseUnknowns || !isInitialValueProblem(problem))
      return false;
  }
  const Condition* const general = firstGeneralCondition(problem);
  if (general == nullptr) return true;
  if (hasOtherRoute(problem, options)) return false;
  throw std::invalid_argument(
      concat("Through shifted systems, which ",
             options.asksForShifted() ? "the parameters ask for" : "a model of this size needs",
             ", each condition has to give one unknown its value at the start. The condition \"",
             general->text, "\" does not."));
}

ShiftedProblem::ShiftedProblem(const Context& context) {
  const ProblemData& problem = context.problem;
  std::vector<double> guess(problem.guesses.size());
  if (!guess.empty()) {
    const TimeFunction guesses = guessBetween(problem, context.team, problem.begin, problem.begin);
    context.meter.peers().together([&] { guesses(problem.begin, guess.data()); });
  }
  equations = problem.host;
  if (!equations)
    context.meter.peers().together(
        [&] { equations = std::make_shared<ModelEquations>(problem, context.team, guess); });
  start = startValuesOf(problem, *equations->share(), guess);
}

bool isCopiedToAll(const Share& share, double bytes) {
  return share.team().size() == 1 || (share.total() <= mostCopiedUnknowns && bytes <= mostCopiedBytes);
}

std::shared_ptr<const History> historyForUser(const ProblemData& problem,
                                              std::shared_ptr<const History> history) {
  if (!history || history->isWhole()) return history;
  const bool copies =
      isCopiedToAll(history->share(), history->bytes()) || problem.host->layout().isReplicated();
  return copies ? std::make_shared<History>(history->gathered()) : history;
}

Attempt judgedAttempt(const SparseContext& context, const ShiftedStepper& stepper, bool estimated,
                      const std::string& obstacle) {
  const Vectors& errors = stepper.errors();
  const Share& share = errors.share();
  const bool unresolved = !estimated && stepper.residual() > plainResidual * std::sqrt(share.total());
  Attempt attempt(unjudged(unresolved), stepper.findings());
  attempt.unresolved = unresolved;
  attempt.residual = stepper.residual();
  if (!estimated) return attempt;
  attempt.largestError = errors.largest();
  attempt.verdict = judgeError(context.options(), *attempt.largestError,
                               context.equations().nameOf(errors.placeOfLargest()), obstacle);
  if (isCopiedToAll(share, 0)) attempt.errors = share.gather(errors.read());
  return attempt;
}

}  // namespace LSCM::Details
