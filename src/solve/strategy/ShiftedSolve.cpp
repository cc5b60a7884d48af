#include "solve/strategy/ShiftedSolve.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/setup/Applicability.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/setup/FixedMesh.hpp"
#include "solve/shifted/History.hpp"
#include "solve/step/March.hpp"
#include "solve/strategy/ShiftedProblem.hpp"

namespace LSCM::Details {
namespace {

using Progress = ShiftedStepper::Progress;
using Estimate = ShiftedStepping::Estimate;

/// The local tolerance per unit of the user's. At the ends of a step the error is far smaller than inside it,
/// so little adds up. A run that cannot be repeated keeps a wider margin.
constexpr double shiftedFraction = 0.5;
constexpr double onlyShiftedFraction = 0.05;
/// A further run aims at this fraction of the tolerance, and follows only if the last has gained this factor.
constexpr double repeatedFraction = 0.2;
constexpr double leastGain = 2;
constexpr double mostTightening = 1e-4;
constexpr int mostShiftedRuns = 4;
/// The error of a step includes the rounding of its values, so no step would meet less.
constexpr double leastTolerance = 30 * epsilon;
/// Two runs end at the same time if their lengths differ by less than this fraction.
constexpr double sameEnd = 1e-3;
/// Given steps without a tolerance are solved to this.
constexpr double givenShiftedTolerance = 1e-11;

/// The runs of one solve.
class ShiftedSolve {
 public:
  ShiftedSolve(const Context& context, const Observer& observer)
      : context_(context),
        problem_(context.problem),
        options_(context.options),
        observer_(observer),
        stated_(context),
        sparse_(stated_.equations, options_, context.meter) {}

  Attempt solve() {
    if (options_.fixesMesh()) return onGivenMesh();
    const bool repeatable = observer_.isRepeatable();
    ShiftedStepping stepping{
        options_.relativeTolerance * (repeatable ? shiftedFraction : onlyShiftedFraction),
        estimateOf(options_)};
    double before = infinity;
    double lengthBefore = infinity;
    for (int count = 1;; ++count) {
      ShiftedStepper stepper = makeStepper(stepping, stated_.start);
      Attempt attempt = run(stepper, nullptr, repeatable);
      const double error = attempt.largestError.value_or(infinity);
      const bool mayRepeat = repeatable && !stopped_ && count < mostShiftedRuns;
      if (collapsed_ && error > options_.relativeTolerance) {
        // The steps may have left the true solution, unless a far tighter run ends at the same time.
        const double length = stepper.time() - problem_.begin;
        if (std::abs(length - std::exchange(lengthBefore, length)) <= sameEnd * length) return attempt;
        if (!mayRepeat || stepper.hasMetRounding()) {
          attempt.verdict = {Status::NotConverged, attempt.verdict.message + unconfirmedEnd};
          return attempt;
        }
        stepping.tolerance *= mostTightening;
      } else if (attempt.verdict.status != Status::Inaccurate || !mayRepeat) {
        return attempt;
      } else if (error * leastGain < before && !stepper.hasMetRounding()) {
        stepping.tolerance *= std::max(repeatedFraction * options_.relativeTolerance / error, mostTightening);
      } else if (stepper.mayNeedLeastSquares()) {
        stepping.leastSquares = true;
      } else {
        if (std::isfinite(error) || count > 1) return attempt;
        stepping.tolerance *= mostTightening;
      }
      stepping.tolerance = std::max(stepping.tolerance, std::min(leastTolerance, options_.relativeTolerance));
      before = error;
      restartObserver();
    }
  }

  /// The first step alone.
  Attempt start(const ShiftedStepping& stepping) {
    ShiftedStepper stepper = makeStepper(stepping, stated_.start);
    firstOnly_ = true;
    Attempt attempt = run(stepper, nullptr, true);
    firstOnly_ = false;
    return attempt;
  }

  void restartObserver() {
    if (observer_.step && context_.meter.peers().any(delivered_))
      context_.meter.peers().together(observer_.restart);
    delivered_ = false;
  }
  bool canRestart() const { return !delivered_ || observer_.restart; }
  const SparseContext& sparse() const { return sparse_; }

 private:
  ShiftedStepper makeStepper(const ShiftedStepping& stepping, const StartValues& start) {
    return {sparse_, stepping, start, problem_.begin, problem_.span(), problem_.breakpoints};
  }

  /// A given step may be too long to tell an inconsistent start from a consistent one. So an adaptive one
  /// finds the start.
  Attempt onGivenMesh() {
    const std::shared_ptr<const Mesh> mesh = meshOfOptions(context_);
    const Options adaptive = options_.withDefaultScheme();
    const Observer none;
    StartValues start = stated_.start;
    Findings findings;
    {
      ShiftedSolve pilot(context_.with(adaptive), none);
      Attempt first = pilot.start({shiftedFraction * options_.relativeTolerance, Estimate::Local});
      if (!first.history) return first;
      start = {first.history->at(problem_.begin, false), std::vector<double>(start.fixed.size()), true};
      findings = first.findings;
    }
    const bool estimated = options_.toleranceGiven;
    ShiftedStepper stepper = makeStepper({estimated ? std::min(shiftedFraction * options_.relativeTolerance,
                                                               givenShiftedTolerance / shiftedFraction)
                                                    : givenShiftedTolerance,
                                          estimated ? estimateOf(options_) : Estimate::None},
                                         start);
    Attempt attempt = run(stepper, mesh.get(), true);
    attempt.findings.add(findings);
    return attempt;
  }

  /// Keeps a step, or hands it on. Returns whether to go on.
  bool deliver(const ShiftedStepper& stepper, std::shared_ptr<History>& history, bool observed) {
    if (observed || !history)
      history = std::make_shared<History>(stated_.equations->share(), stepper.last()->degree());
    history->append(sparse_, *stepper.last());
    context_.meter.work.reached = stepper.time();
    if (!observed) return true;
    Attempt step({}, stepper.findings());
    step.history = historyForUser(problem_, history);
    delivered_ = true;
    bool goesOn = false;
    sparse_.team().together([&] { goesOn = observer_.step(std::move(step)); });
    requireSameAnswer(sparse_.team(), goesOn);
    return goesOn;
  }

  Attempt run(ShiftedStepper& stepper, const Mesh* mesh, bool repeatable) {
    Meter& meter = context_.meter;
    meter.work.intervals = meter.work.leastSquaresSteps = 0;
    std::shared_ptr<History> history;
    std::optional<Verdict> shortfall;
    bool ended = false;
    const auto advance = [&] {
      const double limit =
          mesh != nullptr ? mesh->points[static_cast<int>(meter.work.intervals) + 1] : problem_.end;
      const Progress progress = stepper.attempt(limit, mesh != nullptr);
      collapsed_ = progress == Progress::Failed;
      if (collapsed_) shortfall = stepper.failure();
      if (progress != Progress::Accepted) return shortfall.has_value();
      stopped_ = !deliver(stepper, history, observer_.step && mesh == nullptr);
      if (stopped_ || firstOnly_ || stepper.time() == problem_.end) return true;
      if (mesh == nullptr && meter.work.intervals >= options_.mostIntervals)
        shortfall = tooManySteps(options_, stepper.time());
      return shortfall.has_value();
    };
    try {
      // Ranks that each do all the work still share their failures and the clock.
      while (meter.peers().any(!ended)) {
        meter.proceed([&] {
          ended = ended || advance();
          return !ended;
        });
      }
    } catch (const TimeIsUp&) {
      shortfall = outOfTime(options_, history ? std::optional(stepper.time()) : std::nullopt);
    }
    Attempt attempt = judgedAttempt(sparse_, stepper, mesh == nullptr || options_.toleranceGiven,
                                    obstacleOf(stepper, mesh != nullptr, repeatable));
    if (shortfall) attempt.verdict = *shortfall;
    if (shortfall && mesh != nullptr && history) attempt.verdict.message += concat(' ', fixedObstacle);
    if (stopped_) attempt.verdict.message += stoppedAt(stepper.time());
    attempt.history = firstOnly_ ? history : historyForUser(problem_, history);
    return attempt;
  }

  static const char* obstacleOf(const ShiftedStepper& stepper, bool fixed, bool repeatable) {
    if (fixed) return fixedObstacle;
    if (stepper.hasMetRounding()) return roundingObstacle;
    return repeatable ? sensitiveObstacle : onlyRunObstacle;
  }

  Context context_;
  const ProblemData& problem_;
  const Options& options_;
  const Observer& observer_;
  ShiftedProblem stated_;
  SparseContext sparse_;
  bool firstOnly_ = false;
  bool delivered_ = false;
  bool stopped_ = false;
  bool collapsed_ = false;
};

}  // namespace

std::optional<Attempt> solveShifted(const Context& context, const Observer& observer) {
  const ProblemData& problem = context.problem;
  const Options& options = context.options;
  checkLongestStep(problem, options);
  ShiftedSolve solve(context, observer);
  Attempt attempt = solve.solve();
  // The dense solvers have more ways to a start, and sharper diagnoses. Given steps are as they are.
  const bool mayGain = attempt.history ? hasQuickOtherRoute(problem, options) && !options.fixesMesh()
                                       : hasOtherRoute(problem, options) && !isLarge(problem, options);
  if (attempt.verdict.status != Status::Solved && mayGain && !context.meter.isLate() && solve.canRestart()) {
    solve.restartObserver();
    return std::nullopt;
  }
  attempt.findings = withIdleOptions(options, problem, Delivery::ShiftedSteps, attempt.findings);
  return attempt;
}

StartAnalysis analyzeShifted(const Context& context) {
  // The derivatives of the initial values are wanted too, so the first step keeps a wide margin.
  constexpr double analysisFraction = 1e-2;
  ProblemData problem = context.problem;
  const Options options = context.options.withDefaultScheme();
  const Observer none;
  std::vector<double> differentiated;
  const auto firstStep = [&] {
    ShiftedSolve solve(context.with(problem).with(options), none);
    Attempt attempt = solve.start({analysisFraction * options.relativeTolerance, Estimate::Local});
    differentiated = solve.sparse().floors().share().gather(solve.sparse().differentiated().read());
    return attempt;
  };
  StartAnalysis analysis{firstStep(), {}, {}, {}};
  Attempt& attempt = analysis.attempt;
  std::string message = "The equations are regular. The start needs no further condition.";
  // Too few conditions are no fault here. The guess then gives way as a nominal vector would.
  if (attempt.verdict.status == Status::Underdetermined) {
    message = "The equations are regular. " + attempt.verdict.message;
    problem.keepsInitialValues = true;
    attempt = firstStep();
    attempt.findings.warnings.clear();
  }
  if (!attempt.history) return analysis;
  attempt.verdict = {Status::Solved, message};
  attempt.findings.warnings.emplace_back(
      "Which initial values may be prescribed, and how the others depend on them, takes the dense analysis. "
      "Ask for it with Linear Solver = Block QR.");
  if (attempt.findings.freedom == std::count(differentiated.begin(), differentiated.end(), 1.0)) {
    for (int j = 0; j < problem.size(); ++j) {
      if (differentiated[j] != 0)
        analysis.prescribable.push_back(problem.host ? problem.host->nameOf(j) : problem.names[j]);
    }
  }
  return analysis;
}

}  // namespace LSCM::Details
