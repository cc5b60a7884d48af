#include "solve/strategy/SquareSolve.hpp"

#include <algorithm>
#include <cmath>

#include "base/Stopwatch.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/square/SquareStepper.hpp"
#include "solve/step/March.hpp"
#include "solve/strategy/Repair.hpp"

namespace LSCM::Details {
namespace {

/// Collocation at Radau nodes is known to converge up to this index.
constexpr int highestIndex = 3;
/// The residual is in double, so the tolerance has to stay so many times above the rounding errors.
constexpr double squareRoundingMargin = 30;
constexpr double tightest = 1e-12;
/// The error inside a step does not add up, and is a tenth of its last terms. That of the iteration does.
/// Above index 1 a step may exceed its local tolerance, and the iteration weighs most unknowns far more.
constexpr double squareFraction = 0.3;
constexpr double goalFraction = 1e-4;
constexpr double highIndexLocalFraction = 0.1;
constexpr double highIndexGoalFraction = 1e-2;
/// Looser steps would save little, and pass over what is small but not smooth.
constexpr double loosestLocal = 3e-5;
/// Rows of these widths fill two and three vectors of four. The higher degree pays below this local
/// tolerance, and above index 1, where orders are lost.
constexpr int lowWidth = 8;
constexpr int highWidth = 12;
constexpr double highWidthTolerance = 1e-7;
/// A run that misses the tolerance is followed by one that aims this far below it.
constexpr double margin = 0.1;
/// It ends once its error is so many tolerances, or is no longer small. The rest may add this factor.
constexpr double hopelessMiss = 1e3;
constexpr double linearError = 0.1;
constexpr double restFactor = 100;
constexpr int mostSquareRuns = 4;
/// Only the start of a first step by least squares is used, so it is short and of a modest degree.
constexpr int startDegree = 8;
constexpr double startFraction = 3e-3;
/// The ranks agree on the time and on errors after so many steps.
constexpr int stepsPerVote = 16;

/// From a first step by least squares, which has all the checks.
std::optional<Departure> generalDeparture(const Context& context, const TimeFunction& guess) {
  const ProblemData& problem = context.problem;
  Options options = context.options;
  options.degree = startDegree;
  options.initialStep = startFraction * problem.span();
  const Context own = context.with(options);
  // That step finds the index itself.
  const std::shared_ptr<Start> start = findStart(own, guess, steppingFor(own, highestIndex, 1));
  const auto& [first, inspection] = start->verified;
  if (!first.x || !first.findings.index || !inspection.selection->missing.empty() ||
      !first.repairedVector.empty())
    return std::nullopt;
  start->stepper->accept();
  State state = stateOn(*start->stepper->last(), problem.begin);
  return Departure{std::move(state.x), std::move(state.dx), start->stepper->errorsAt(problem.begin),
                   first.findings, first.active};
}

std::optional<Departure> departureOf(const Context& context) {
  const TimeFunction guess = guessNearStart(context);
  std::optional<Departure> departure;
  context.team.together([&] {
    std::vector<double> x(context.problem.size());
    guess(context.problem.begin, x.data());
    departure = plainDeparture(context.alone(), std::move(x));
    if (!departure && context.options.checks) departure = generalDeparture(context.alone(), guess);
  });
  return departure;
}

class SquareSolve {
 public:
  SquareSolve(const Context& context, const Observer& observer, Departure departure)
      : context_(context),
        observer_(observer),
        departure_(std::move(departure)),
        index_(*departure_.findings.index),
        tolerance_(context.options.relativeTolerance) {
    stepping_.tolerance =
        std::min((index_ > 1 ? highIndexLocalFraction : squareFraction) * tolerance_, loosestLocal);
    stepping_.goal = std::max(
        index_ > 1 ? highIndexGoalFraction * tolerance_ : goalFraction / squareFraction * stepping_.tolerance,
        epsilon);
    stepping_.longestStep = context.options.longestStep;
    stepping_.keepsAll = !observer.step;
  }

  std::optional<Attempt> solve() {
    Work& work = context_.meter.work;
    for (int runs = 0; runs < mostSquareRuns; ++runs) {
      stepping_.width = index_ > 1 || stepping_.tolerance < highWidthTolerance ? highWidth : lowWidth;
      work.degree = stepping_.width - 1;
      context_.team.together([&] { stepper_.emplace(context_.alone(), departure_, stepping_); });
      const bool isDone = run();
      if (stopped_ || (isDone && stepper_->error() <= tolerance_ && !stepper_->growth().isHidden()))
        return judged();
      if (observer_.step && stepper_->steps() > 0) context_.meter.peers().together(observer_.restart);
      if (!isDone || !tighten()) break;
    }
    work.reached.reset();
    work.intervals = 0;
    return std::nullopt;
  }

 private:
  bool isAtEnd() const { return stepper_->time() == context_.problem.end; }
  /// Also once it is known to miss the tolerance.
  bool isDone() const {
    return isAtEnd() ||
           stepper_->error() > std::max(tolerance_, std::min(hopelessMiss * tolerance_, linearError));
  }

  /// Returns whether more are to follow. The observer comes last, since it may fail on one rank alone.
  bool takeSteps() {
    Work& work = context_.meter.work;
    for (int i = 0; i < (observer_.step ? 1 : stepsPerVote) && !isDone(); ++i) {
      const double before = work.seconds.assemble;
      const Stopwatch watch(work.seconds.solve);
      if (stepper_->steps() >= context_.options.mostIntervals || stepper_->noise() > tolerance_ ||
          !stepper_->step())
        return false;
      work.seconds.solve -= work.seconds.assemble - before;
    }
    work.intervals = stepper_->steps();
    work.reached = stepper_->time();
    if (observer_.step) {
      Attempt step({}, departure_.findings);
      step.x = stepper_->attempt().x;
      stopped_ = !observer_.step(std::move(step));
    }
    // The steps are held up to three times, when their list grows and when they are joined.
    return !stopped_ && !isDone() && 3 * stepper_->bytes() < context_.memory();
  }

  bool run() {
    const Meter& meter = context_.meter;
    try {
      while (meter.proceed([this] { return takeSteps(); })) {
      }
    } catch (TimeIsUp& late) {
      late.reached = std::make_shared<Attempt>(stepper_->attempt());
      late.reached->findings = departure_.findings;
      throw;
    }
    requireSameAnswer(meter.peers(), stopped_);
    return !meter.peers().any(!isDone());
  }

  /// Returns whether another run may do better.
  bool tighten() {
    const Growth& growth = stepper_->growth();
    if (growth.isHidden()) {
      if (stepping_.floorFactor < 1) return false;
      stepping_.longestStep = std::min(stepping_.longestStep, growth.longestStep());
      stepping_.floorFactor = growth.floorFactor();
    }
    const double error = stepper_->error();
    if (error <= tolerance_) return true;
    const bool stalls = isAtEnd() && error > std::exchange(errorBefore_, error) / 2;
    if (stalls || std::isnan(error) || stepper_->noise() > margin * tolerance_) return false;
    const double factor = margin * tolerance_ / error / (isAtEnd() ? 1 : restFactor);
    // The errors at the ends of the steps have twice the order of the local ones.
    stepping_.tolerance =
        std::max(stepping_.tolerance * std::min(std::sqrt(factor), margin), amplifiedRounding(index_ + 1));
    stepping_.goal = std::max(stepping_.goal * factor, epsilon);
    return true;
  }

  Attempt judged() const {
    Attempt attempt = stepper_->attempt();
    attempt.verdict = judgeErrors(context_, attempt.errors, sensitiveObstacle);
    if (stopped_) attempt.verdict.message += stoppedAt(stepper_->time());
    attempt.findings = departure_.findings;
    if (stepper_->growth().isHidden()) attempt.findings.warnings.emplace_back(hiddenGrowth);
    attempt.active = departure_.active;
    context_.meter.work.isSquare = true;
    return attempt;
  }

  const Context& context_;
  const Observer& observer_;
  Departure departure_;
  int index_;
  double tolerance_;
  SquareStepping stepping_;
  std::optional<SquareStepper> stepper_;
  bool stopped_ = false;  ///< by the observer
  double errorBefore_ = infinity;
};

}  // namespace

bool allowsSquareSteps(const ProblemData& problem, const Options& options, const Observer& observer) {
  const SchemeOptions usual;
  return observer.isRepeatable() && isInitialValueProblem(problem) && !problem.host &&
         problem.bounds.empty() && problem.breakpoints.empty() && problem.singularEnds.empty() &&
         !problem.differentiated.empty() && options.relativeTolerance >= tightest && !options.fixesMesh() &&
         !options.fixesDegree() && options.method == Method::Automatic &&
         options.refinement == Refinement::Automatic && options.nodes == usual.nodes &&
         options.functional == usual.functional && options.scaling;
}

std::optional<Attempt> solveBySquareSteps(const Context& context, const Observer& observer) {
  std::optional<Departure> departure = departureOf(context);
  if (!departure || departure->findings.index > highestIndex || departure->findings.closeRankAt ||
      context.options.relativeTolerance <
          squareRoundingMargin * amplifiedRounding(*departure->findings.index))
    return std::nullopt;
  return SquareSolve(context, observer, std::move(*departure)).solve();
}

}  // namespace LSCM::Details
