#include "solve/march/InitialValue.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Text.hpp"
#include "solve/FixedSolve.hpp"
#include "solve/Start.hpp"
#include "solve/adapt/Estimate.hpp"
#include "solve/checks/Verdicts.hpp"
#include "solve/march/Beginning.hpp"
#include "solve/march/Record.hpp"

namespace LSCM::Details {
namespace {

/// One march from the start.
struct Run {
  std::optional<Piecewise> x;
  std::vector<double> errors;
  std::optional<Failure> ending;  ///< why it ended early, other than by the monitor's wish
  Growth growth;
  bool stopped = false;
  bool atFloor = false;
  Precision precision = Precision::Working;
  long long steps = 0;
  double residual = 0;

  double reached(const ProblemData& problem) const { return x ? x->mesh().end() : problem.begin; }
};

/// The marcher has its first step proposed.
Run runOnce(Beginning& beginning, const Pace& pace, bool observed, long long mostSteps) {
  const Context& context = beginning.context;
  Marcher& marcher = beginning.marcher;
  Record record(context, marcher.space(), beginning.structure, pace.tolerance, observed);
  context.report.degree = marcher.space()->degree();
  Run run;
  bool goesOn = true;
  while (goesOn) {
    if (std::optional<Step> step = marcher.accept()) goesOn = record.add(std::move(*step));
    if (!goesOn || marcher.time() == context.problem.end) break;
    if (record.steps() + 1 >= mostSteps) {
      run.ending = {Status::NotConverged, concat("The run used its ", context.options.mostIntervals,
                                                 " \"Maximum Intervals\" at t = ", marcher.time(),
                                                 ". Raise that limit, or loosen the tolerance.")};
    } else if (record.bytes() > context.memory()) {
      run.ending = {Status::NotConverged,
                    concat("The stored steps filled the memory at t = ", marcher.time(),
                           ". Raise \"Maximum Memory\", or take the steps with Monitor::step.")};
    } else if (marcher.propose()) {
      continue;
    } else if (pace.mesh) {
      run.ending = {Status::NotConverged, concat("The step from t = ", marcher.time(), " failed. ",
                                                 marcher.obstacle(), " Use a finer mesh.")};
    } else {
      run.ending = {Status::Singular,
                    concat("The solution ends at t = ", marcher.time(),
                           ", as at an impasse point or a blow-up: the steps shrink to nothing. ",
                           marcher.obstacle(), " The part before is returned.")};
    }
    if (run.ending) break;
  }
  if (goesOn) record.add(*marcher.finish());
  record.close();
  if (record.singularAt()) run.ending = rankChangeAt(*record.singularAt());
  run.x = record.function();
  run.errors = marcher.errors();
  run.growth = record.growth();
  run.stopped = record.wasStopped();
  run.atFloor = marcher.isAtFloor();
  run.precision = marcher.precision();
  run.steps = record.steps();
  run.residual = marcher.residual();
  return run;
}

class Runs {
 public:
  Runs(const Context& context, const TimeFunction& guess, int index, bool observed)
      : context_(context),
        tolerance_(context.options.relativeTolerance),
        observed_(observed),
        repeatable_(!observed || context.monitor->restart) {
    const Options& options = context.options;
    // The global error is often a hundred times the local one. At a high order a margin for that costs a
    // third more steps, which is far less than a second run.
    const bool extended =
        options.refinement == Refinement::Extended || (tolerance_ < 1e-12 && context.mayExtend());
    pace_ = {index, context.degreeFor(index),
             tolerance_ * (repeatable_ || !options.globalEstimate ? 3e-3 : 1e-4),
             extended ? Precision::Extended : Precision::Working, options.globalEstimate};
    if (context.problem.large && options.fixesMesh()) {
      pace_.mesh = context.fixedMesh();
      pace_.compares &= options.toleranceGiven;
      pace_.tolerance = options.toleranceGiven ? pace_.tolerance : 1e-12;
      repeatable_ = false;
    }
    first_ = begin(context, guess, pace_);
    if (!first_->selection.missing.empty()) throw underdetermined(context, first_->selection);
    if (first_->structure) pace_.index = first_->structure->index();
    pace_.degree = first_->marcher.space()->degree();
    if (!options.checks) warnOfMisses(context, first_->marcher.proposal());
    guess_ = first_->asGuess();
    width_ = first_->width();
  }

  Found solve() {
    constexpr int mostRuns = 6;
    Run best = runOnce(*first_, pace_, observed_, context_.options.mostIntervals);
    bool latest = !best.growth.isHidden() || followGrowth(best);
    Pace bestPace = pace_;
    for (int count = 1; repeatable_ && count < mostRuns && tighten(best); ++count) {
      // A run that needs far more steps than the last is chasing noise.
      std::optional<Run> run = again(best.ending ? context_.options.mostIntervals : 20 * best.steps + 200);
      latest = run && isBetter(*run, best);
      if (!latest) break;
      const bool settled = run->ending ? best.ending && sameEnd(*run, best)
                                       : !best.ending && largest(run->errors) > largest(best.errors) / 2 &&
                                             run->precision == best.precision;
      best = std::move(*run);
      bestPace = pace_;
      if (settled && (best.ending || best.precision == Precision::Extended || !context_.mayExtend())) break;
      best.atFloor |= settled;
    }
    // A monitor has to end with the steps of the run that is reported.
    if (!latest && observed_) {
      pace_ = bestPace;
      if (std::optional<Run> run = again(context_.options.mostIntervals)) best = std::move(*run);
    }
    return conclude(best);
  }

 private:
  /// Replaces a run by one that follows its hidden growth, or else warns. Returns false if the last run made
  /// is not the one kept.
  bool followGrowth(Run& run) {
    const bool repeats = repeatable_ && !run.stopped;
    if (repeats) {
      const Pace before = pace_;
      pace_.longestStep = run.growth.longestStep();
      pace_.floorFactor = run.growth.floorFactor();
      std::optional<Run> finer = again(20 * run.steps + 5000);
      if (finer && (!finer->ending || finer->ending->status == Status::Singular)) {
        run = std::move(*finer);
        return true;
      }
      pace_ = before;
    }
    context_.report.warnings.emplace_back(
        "The equations have a growing mode that the steps may have damped, and the error estimate does not "
        "cover that. Lower \"Absolute Tolerance\", or shorten the interval.");
    return !repeats;
  }

  bool sameEnd(const Run& a, const Run& b) const {
    const ProblemData& problem = context_.problem;
    return std::abs(a.reached(problem) - b.reached(problem)) <= 1e-3 * (a.reached(problem) - problem.begin);
  }

  bool isBetter(const Run& run, const Run& best) const {
    if (run.ending) return best.ending && run.ending->status == Status::Singular;
    return best.ending || run.stopped || largest(run.errors) <= largest(best.errors);
  }

  /// Sets the pace for another run, if one could help.
  bool tighten(const Run& run) {
    if (run.stopped) return false;
    pace_.precision = run.precision;
    if (run.ending) {
      // A loose run can stray from the solution, and end where that does not.
      if (run.ending->status != Status::Singular || pace_.tolerance < 1e-11) return false;
      pace_.tolerance = std::max(1e-3 * pace_.tolerance, 1e-13);
      return true;
    }
    const double error = largest(run.errors);
    if (error <= tolerance_) return false;
    const bool canExtend = run.precision == Precision::Working && context_.mayExtend();
    if ((run.atFloor || pace_.tolerance < epsilon / 10) && !canExtend) {
      // At a high index the residual reaches its floor well before the error does, so a higher degree may
      // still help.
      if (pace_.index < 3 || context_.fixesDegree() || pace_.degree > context_.degreeFor(pace_.index) ||
          error > 1e3 * tolerance_)
        return false;
      pace_.degree += 3;
    }
    pace_.tolerance *= std::clamp(0.1 * tolerance_ / error, 1e-5, 0.1);
    if (canExtend && (run.atFloor || pace_.tolerance < std::pow(30, pace_.index) * epsilon))
      pace_.precision = Precision::Extended;
    return true;
  }

  std::optional<Run> again(long long mostSteps) {
    Beginning next(context_, first_->problem, pace_);
    next.structure = first_->structure;
    if (!next.marcher.propose(guess_, width_)) return std::nullopt;
    if (observed_) context_.monitor->restart();
    return runOnce(next, pace_, observed_, std::min<long long>(mostSteps, context_.options.mostIntervals));
  }

  Found conclude(Run& run) {
    if (!run.x) throw Failure(*run.ending);
    Report& report = context_.report;
    judgeTolerance(
        context_, run.errors,
        repeatable_
            ? "Rounding errors limit it: they grow with the index, and with the problem's sensitivity."
            : "Give the monitor a restart, so that the solver can run again, or ask for a tighter "
              "tolerance.");
    if (pace_.mesh) {
      judgeTolerance(context_, run.errors, fixedObstacle);
      if (!context_.options.toleranceGiven)
        reportUnjudged(report, run.residual > 1e-2 * std::sqrt(context_.problem.size()));
    }
    if (run.stopped)
      report.message += concat(" The monitor stopped the run at t = ", run.reached(context_.problem), ".");
    if (run.ending)
      std::tie(report.status, report.message) = std::pair(run.ending->status, run.ending->message);
    report.residual = run.residual;
    context_.reportSize(observed_ ? static_cast<int>(run.steps) : run.x->mesh().intervals(),
                        run.x->space().degree());
    std::vector<int> active = first_->selection.active;
    if (!context_.options.checks) {
      active.resize(context_.problem.conditions.size());
      std::iota(active.begin(), active.end(), 0);
    }
    return {std::move(*run.x), active};
  }

  const Context& context_;
  double tolerance_;
  bool observed_;
  bool repeatable_;
  Pace pace_{};
  std::unique_ptr<Beginning> first_;
  TimeFunction guess_;
  double width_;
};

}  // namespace

bool isInitialValueProblem(const ProblemData& problem) {
  return std::all_of(problem.conditions.begin(), problem.conditions.end(),
                     [&problem](const Condition& c) { return isAtStart(c, problem); });
}

Found march(const Context& context, int index, bool observed) {
  const TimeFunction guess = guessNearStart(context);
  // Steps are judged by scaled residuals, and each is far too small for a sparse solver to pay.
  Options options = context.options;
  options.scaling = true;
  options.method = Method::Automatic;
  const Context own = context.with(options).alone();
  own.checkSize(2, own.degreeFor(index) + enrichment, false);
  std::optional<Found> found;
  context.team.together([&] {
    found = Runs(own, guess, index, observed && context.monitor != nullptr && context.monitor->step).solve();
  });
  const double end = found->x.mesh().end();
  if (context.team.any(context.team.max(end) != end))
    throw std::invalid_argument("The monitor stopped the run on some ranks only.");
  return std::move(*found);
}

}  // namespace LSCM::Details
