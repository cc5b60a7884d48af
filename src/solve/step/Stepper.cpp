#include "solve/step/Stepper.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "base/Text.hpp"
#include "solve/estimate/Defects.hpp"
#include "solve/estimate/Indicators.hpp"
#include "solve/setup/Floors.hpp"

namespace LSCM::Details {
namespace {

/// A step spans at least so many roundings of the time, and this fraction of the run so far, or of the
/// quickest time of its start.
constexpr double leastRoundings = 200;
constexpr double leastFraction = 1e-24;
/// A sum of many time steps is off by up to so many roundings. Above index 1 a step that short
/// would be all noise.
constexpr double negligibleRoundings = 1e4;

/// So many trials of a first step cover all lengths that make sense; those of a large model are dear.
constexpr int mostFirstFailures = 8;
constexpr int mostFirstRejections = 60;
constexpr int mostLargeRejections = 12;
/// Each jump that is found shortens the step. After so many rejections, what looks like one is rounding
/// error.
constexpr int mostJumpSearches = 200;
/// After so many failures, shortening is not what a step needs, and the corrector tries harder.
constexpr int easyFailures = 2;

/// The errors of the iteration stay at this fraction of the local error.
constexpr double iterationFraction = 0.03;
/// A step's tail shows only a small part of its rounding errors.
constexpr double shownNoise = 0.01;
/// A trial with a larger error than this predicts the next one worse than the last step does.
constexpr double usefulError = 1e-2;

// Far into a sensitive problem the prior says so little that a step would rather move to another solution
// than resolve this one. An anchor stops that; it is kept as weak as it can be, since it also holds on to
// errors. The left end may move by so many times the local error, or by so many times its rounding floor.
constexpr double moveInErrors = 100;
constexpr double moveInFloors = 1e5;
constexpr double weakestAnchor = 1e-7;
constexpr double strongestAnchor = 1e-2;
constexpr double anchorGrowth = 30;

// A step's end misses the constraints by its own error, and so do values that the host has set. A much
// shorter step would amplify that like h^(1 - index). So its left end is first projected, with a prior weak
// enough for every hidden constraint to prevail: by the ratio of the lengths for each differentiation, and by
// a margin.
constexpr double muchShorter = 0.25;
constexpr double projectionMargin = 0.01;
constexpr double weakestProjection = 1e-8;

/// A floor falls by at most this factor in a step, which inherits the errors that the old one allowed.
constexpr double floorFall = 4;

constexpr const char* inaccurateStep = "No step is accurate enough.";

/// The problem whose initial values are larger by the errors, which have to outlive it.
ProblemData shifted(ProblemData problem, const std::vector<double>& errors) {
  for (Condition& condition : problem.conditions) {
    condition.evaluate = [original = condition, &errors](const Extended* values, double* gradient) {
      std::vector<Extended> own(values, values + original.readings.size());
      for (int i = 0; i < length(own); ++i) own[i] -= errors[original.readings[i].unknown];
      return original.evaluate(own.data(), gradient);
    };
  }
  return problem;
}

/// Steps are judged by scaled residuals, and each is far too small for a sparse solver to pay.
Options forSteps(const Options& options, int index) {
  Options own = options.withBlockQr();
  own.scaling = true;
  own.gradedWeights = index > 1;
  return own;
}

}  // namespace

Stepping steppingFor(const Context& context, int index, double fraction) {
  Stepping stepping;
  stepping.index = index;
  stepping.degree = context.degreeFor(index);
  stepping.tolerance = fraction * context.options.relativeTolerance;
  stepping.noiseTolerance = shownNoise * context.options.relativeTolerance;
  stepping.arithmetic = Arithmetic(context);
  stepping.estimates = context.options.globalEstimate;
  stepping.longestStep = context.options.longestStep;
  return stepping;
}

Stepper::Stepper(const Context& context, ProblemData problem, Stepping stepping)
    : problem_(std::move(problem)),
      initialErrors_(stepping.initialErrors),
      referenceProblem_(initialErrors_.empty() ? std::nullopt
                                               : std::optional(shifted(problem_, initialErrors_))),
      options_(forSteps(context.options, stepping.index)),
      referenceOptions_(options_.withDefaultScheme()),
      context_(context.with(problem_).with(options_).withFloors(run_.floors)),
      stepping_(std::move(stepping)),
      floors_(context.toleranceFloors()),
      stops_(problem_.breakpoints),
      main_(context_, stepping_.floorFactor),
      reference_(context_.with(referenceOptions_).with(referenceProblem_ ? *referenceProblem_ : problem_),
                 stepping_.floorFactor) {
  run_.time = problem_.begin;
  run_.floors = floors_;
  run_.peaks = stepping_.peaks;
  run_.errors.resize(problem_.size());
}

ControlLaw Stepper::law() const {
  // The order N - index + 1 stays above 2, so that the reference is clearly better.
  const int least = options_.fixesDegree() ? stepping_.degree : std::max(stepping_.index, 1) + 2;
  return {stepping_.tolerance, stepping_.noiseTolerance,          stepping_.index,
          stepping_.degree,    std::min(least, stepping_.degree), timeScale()};
}

double Stepper::shortestStep() const {
  return std::max(leastRoundings * epsilon * std::abs(time()), leastFraction * timeScale());
}

double Stepper::negligibleTime() const {
  if (stepping_.index <= 1) return 2 * shortestStep();
  return std::max(negligibleRoundings * epsilon * std::abs(time()), shortestStep());
}

void Stepper::passNegligibleTime() {
  while (last() && nextStop() < problem_.end && nextStop() - time() <= negligibleTime())
    restartAt(nextStop());
}

double Stepper::nextStop() const {
  const auto next = std::upper_bound(stops_.begin(), stops_.end(), time());
  return next == stops_.end() ? problem_.end : std::min(*next, problem_.end);
}

std::optional<Verdict> Stepper::proposeFirst(const TimeFunction& guess, std::optional<double> width) {
  const auto searchFrom = [&](double length) {
    firstScale_ = std::min(problem_.span(), length);
    run_.control.width = std::max(negligibleTime(), length);
    return search(guess, std::numeric_limits<int>::max());
  };
  std::optional<Correction> failed = searchFrom(width.value_or(
      options_.initialStep.value_or(problem_.span() * (problem_.looksLinear ? 1 : firstFraction))));
  // The length of the run says nothing of a fast transient. Above index 1, steps that short are all noise.
  if (failed && !failed->solverFailed && stepping_.index <= 1 && !stepping_.mesh && !problem_.large)
    failed = searchFrom(std::min(control_.width, quickestTime(context_, guess)));
  if (!failed) return std::nullopt;
  const Failure& failure = *failed->failure;
  if (failed->solverFailed || (failure.status == Status::Singular && !options_.checks)) return failure;
  const std::string cause = failure.message.substr(0, failure.message.find(" Check that"));
  if (failure.message == inaccurateStep && stepping_.index <= 1) {
    return Verdict{Status::NotConverged,
                   concat("No first step meets the tolerance, however short. ", cause,
                          " The solution is not smooth at its start, or changes faster than the rounding of "
                          "the time allows. In that case let the time start at 0.")};
  }
  return Verdict{Status::NotConverged, concat("No first step converges from the guess. ", cause,
                                              " Check that the conditions are consistent and admit a real "
                                              "solution, and give a guess nearer to it.")};
}

std::optional<Verdict> Stepper::propose() {
  if (std::optional<Verdict> verdict =
          stepping_.mesh ? std::nullopt : chatter_.see(context_, *last(), stepping_.tolerance))
    return verdict;
  const std::optional<Correction> failed = search(nullptr, std::numeric_limits<int>::max());
  if (!failed || (!failed->solverFailed && leap())) return std::nullopt;
  const std::string& obstacle = failed->failure->message;
  if (stepping_.mesh || failed->solverFailed) {
    return Verdict{Status::NotConverged, concat("The step from t = ", time(), " failed. ", obstacle,
                                                failed->solverFailed ? "" : " Use a finer mesh.")};
  }
  if (liesOnSwitch(context_, *last(), std::min(stepping_.tolerance, roundedResidual)))
    return stuckOnSwitch(time());
  return Verdict{Status::Singular,
                 concat("The solution ends at t = ", time(),
                        ", as at an impasse point or a blow-up: the steps shrink to nothing. ", obstacle,
                        " The part before is returned.")};
}

/// Tries steps as the controller says, until one is accepted. Returns the last failure if none is.
std::optional<Correction> Stepper::search(const TimeFunction& guess, int mostTrials) {
  const bool first = !last();
  const Effort hard = first ? Efforts::hardFirstStep : Efforts::hardStep;
  control_ = run_.control;
  anchor_ = run_.anchor;
  if (stepping_.mesh) {
    Correction correction =
        tryStep({stepping_.mesh->points[static_cast<int>(steps()) + 1], stepping_.degree, hard, false}, guess,
                last());
    if (correction.failure) return correction;
    solveReference();
    return std::nullopt;
  }

  const ControlLaw rule = law();
  const Correction inaccurate{Failure{Status::NotConverged, inaccurateStep}};
  Correction obstacle = inaccurate;
  TrialLog trials;
  trials.first = first;
  std::optional<Step> source;
  const auto givesUp = [&] {
    return first && (trials.failures > mostFirstFailures ||
                     trials.rejections > (problem_.large ? mostLargeRejections : mostFirstRejections));
  };
  for (int count = 0; count < mostTrials && control_.width >= shortestStep() && !givesUp(); ++count) {
    passNegligibleTime();
    const double stop = nextStop();
    const double end = endOfStep(time(), control_.width, stop, stepping_.longestStep);
    const double width = end - time();
    if (!(width > 0)) break;
    const bool limited = end == stop || control_.width >= stepping_.longestStep;
    const Effort& easy = first ? Efforts::guessedStep : Efforts::predictedStep;
    const Task task{end,
                    trials.degree > 0 && limited ? trials.degree : degreeFor(rule, control_, width, limited),
                    trials.failures < easyFailures ? easy : hard, limited};

    const Correction correction = tryStep(task, guess, source ? source : last());
    if (correction.solverFailed) return correction;
    obstacle = correction.failure ? correction : inaccurate;
    Trial trial{width, task.degree, limited, !correction.failure, error_, stepping_.arithmetic.canRaise()};
    if (trial.converged && (limited || error_.isAtFloor()))
      trial.spectrum = spectrumOf(proposal().space(), proposal().on(0), main_.floors());
    Decision decision = decide(rule, control_, trials, trial);
    if (decision.action == Decision::Action::Accept) {
      control_ = std::move(decision.control);
      solveReference();
      return std::nullopt;
    }
    trials = decision.trials;
    const bool jumps = decision.action == Decision::Action::Reject && trials.rejections <= mostJumpSearches &&
                       stopsAtJump(end);
    if (!jumps) control_ = std::move(decision.control);
    if (decision.action == Decision::Action::RaisePrecision) stepping_.arithmetic.raise();
    if (jumps || !trial.converged) source.reset();
    if (!jumps && trial.converged && error_.size() < usefulError) source = main_.current();
  }
  return obstacle;
}

/// Solves one interval, from the source or else the guess, and measures its error.
Correction Stepper::tryStep(const Task& task, const TimeFunction& guess, const std::optional<Step>& source) {
  const auto place = [&] {
    source ? main_.place(time(), task.end, task.degree, *source)
           : main_.place(time(), task.end, task.degree, guess);
  };
  for (;;) {
    place();
    projection_ = 0;
    if (needsProjection(task) && !project(task)) place();
    const double goal = iterationFraction * stepping_.tolerance;
    Correction correction = measure(last() ? main_.solve(stepping_.arithmetic, task.effort, goal, anchor_)
                                           : solveFirst(task, goal));
    if (correction.failure || stepping_.mesh || proposalMove() <= allowedMove() ||
        !isAcceptable(error_, stepping_.tolerance))
      return correction;
    if (anchor_ >= strongestAnchor) return {Failure{Status::NotConverged, "The solution does not continue."}};
    anchor_ = std::max(weakestAnchor, anchorGrowth * anchor_);
  }
}

/// The floors of a first step are the largest that its trials have shown. Shorter and shorter trials from a
/// start like t^(1/2) would otherwise all have the same relative error.
Correction Stepper::solveFirst(const Task& task, double goal) {
  std::vector<double> peaks = stepping_.peaks;
  if (!sized_) run_.floors = floorsOfStep(context_, proposal(), Aim::Search, peaks);
  main_.takeFloors();
  Correction correction = main_.solve(stepping_.arithmetic, task.effort, goal, anchor_);
  if (correction.failure) return correction;
  peaks = stepping_.peaks;
  std::vector<double> floors = floorsOfStep(context_, proposal(), Aim::Tolerance, peaks);
  for (int j = 0; sized_ && j < problem_.size(); ++j) floors[j] = std::max(floors[j], run_.floors[j]);
  sized_ = true;
  const double change = floorChange(context_, proposal(), floors, run_.floors);
  run_.floors = std::move(floors);
  main_.takeFloors();
  return change > toleratedFloorChange ? main_.solve(stepping_.arithmetic, task.effort, goal, anchor_)
                                       : correction;
}

/// Sets the local error of a converged solve.
Correction Stepper::measure(Correction correction) {
  if (correction.failure) return correction;
  std::vector<double> before(last() && !run_.valuesMoved &&
                                     !std::binary_search(stops_.begin(), stops_.end(), time())
                                 ? problem_.size()
                                 : 0);
  if (!before.empty()) last()->evaluate(last()->end, before.data(), nullptr);
  try {
    error_ = localErrors(main_.discretisation(), proposal(), stepping_.index,
                         stepping_.arithmetic.precision(), before)[0];
  } catch (const std::domain_error& error) {
    // The last correction is not tried first, and may leave the model's domain.
    if (problem_.isLinear()) throw;
    return {Failure{Status::NotConverged, error.what()}};
  }
  error_.floor = std::max(error_.floor, control_.modelNoise);
  return correction;
}

double Stepper::allowedMove() const {
  return std::max(moveInErrors * std::max(stepping_.tolerance, error_.size()), moveInFloors * error_.floor);
}

bool Stepper::needsProjection(const Task& task) const {
  if (!last() || stepping_.index < 2) return false;
  return run_.valuesMoved || (task.limited && task.end - time() < muchShorter * last()->width());
}

/// Returns whether the left end could be projected without moving by more than its error.
bool Stepper::project(const Task& task) {
  const double ratio = std::min(1.0, (task.end - time()) / last()->width());
  const double factor =
      std::max(weakestProjection, projectionMargin * std::pow(ratio, std::max(1, stepping_.index - 2)));
  if (main_.projectLeftEnd(stepping_.arithmetic, task.effort, iterationFraction * stepping_.tolerance, factor)
          .failure ||
      proposalMove() > moveInErrors * stepping_.tolerance)
    return false;
  projection_ = factor;
  return true;
}

/// Looks for a jump of the equations in time, and makes it a stop.
bool Stepper::stopsAtJump(double end) {
  const Collocation& collocation = main_.discretisation().collocation();
  const std::optional<double> jump = findBreak(collocation, proposal(), 0, stepping_.index);
  if (!jump || *jump <= time() || *jump >= end) return false;
  addBreakpoints({*jump});
  return true;
}

void Stepper::followSizes() {
  const std::vector<double> floors = floorsOfStep(context_, proposal(), Aim::Tolerance, run_.peaks);
  for (int j = 0; j < problem_.size(); ++j) run_.floors[j] = std::max(floors[j], run_.floors[j] / floorFall);
}

void Stepper::advance() {
  followSizes();
  main_.accept();
  if (referenceSolved_) {
    reference_.accept();
  } else {
    run_.referenceFailed = stepping_.estimates;
    for (double& error : run_.errors)
      error = run_.referenceFailed ? infinity : std::max(error, error_.size());
  }
  run_.time = last()->end;
  run_.valuesMoved = false;
  run_.control = std::move(control_);
  run_.anchor = anchor_ > weakestAnchor ? anchor_ / 2 : 0;
  run_.squares += error_.residual * error_.residual;
  ++run_.steps;
  if (error_.size() > 2 * stepping_.tolerance) ++run_.stepsAtFloor;
  if (watch_) watch_->add(*last());
}

std::optional<Step> Stepper::acceptAndFollow() {
  std::optional<Step> step = main_.followed();
  if (referenceSolved_) compare(step, reference_.followed());
  advance();
  return step;
}

std::optional<Step> Stepper::finish() {
  std::optional<Step> step = main_.finish();
  if (hasReference()) compare(step, reference_.finish());
  return step;
}

void Stepper::addBreakpoints(const std::vector<double>& times) {
  for (const double t : times) {
    const auto place = std::lower_bound(stops_.begin(), stops_.end(), t);
    if (place == stops_.end() || *place != t) stops_.insert(place, t);
  }
}

void Stepper::watchFrom(const Structure& structure) {
  watch_.emplace(context_, structure, stepping_.tolerance);
}

double Stepper::residual() const { return std::sqrt(run_.squares); }

}  // namespace LSCM::Details
