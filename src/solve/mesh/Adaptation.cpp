#include "solve/mesh/Adaptation.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>

#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/estimate/Defects.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/estimate/Indicators.hpp"
#include "solve/mesh/Marker.hpp"
#include "solve/newton/Corrector.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {
namespace {

/// Each pass at least halves the worst intervals, so these reach the shortest that there can be.
constexpr int mostPasses = 80;
/// The error of the iteration stays at this fraction of the target.
constexpr double iterationFraction = 1e-3;
/// Without a global estimate, the local errors keep this margin.
constexpr double localMargin = 0.1;
/// The tail overstates the error, so an estimate is worth its cost from so many times the target on.
constexpr double promisingRatio = 30;
/// After an estimate that misses, the target falls by the miss and a margin, within bounds.
constexpr double targetMargin = 0.3;
constexpr double deepestTightening = 1e-4;

/// A pass that leaves this fraction of the local error has stalled. Stalls at a noisy residual, or
/// within so many floors, show the model's own rounding errors.
constexpr double stalledFraction = 0.7;
constexpr double noisyFloors = 1e3;
/// So many stalls, with a smooth solution whose tail is that fraction of its residual, show a spurious
/// minimum.
constexpr int spuriousStalls = 3;
constexpr double smoothTail = 1e-2;

/// Refinement has gained nothing if the mesh has grown by this factor, and the sum of the residuals has not
/// halved.
constexpr int stalledGrowth = 8;
/// In a search it has also gained nothing after so many passes. It then closes in on a pole that the
/// iteration has crossed.
constexpr int mostIdlePasses = 7;
/// A search keeps this fraction of its first floors, and ends when the square of its summed residuals is
/// below the second.
constexpr double keptFloor = 1e-2;
constexpr double roughSpread = 1e-5;
/// The degree rises in these stages, and by less where refining has not helped.
constexpr int degreeStage = 4;
constexpr int lastDegreeStage = 2;
/// Beyond these a degree gains less than it rounds, and a block no longer fits in cache.
constexpr int mostDegree = 22;
constexpr int mostColumns = 500;
/// Jumps are looked for where the error is at least this fraction of the worst.
constexpr double suspectFraction = 0.01;
/// A misfit this large that is spread over so many intervals hides its cause, most often a layer at an end.
constexpr double hiddenLayerSpread = 0.1;
constexpr int hiddenLayerIntervals = 16;

constexpr const char* refinementObstacle =
    "Refining does not bring it down, and the residual is far above the rounding errors. The problem is "
    "nearly singular, or not smooth.";

/// Solves, looks at the local errors, and refines, in turns.
class Adaptation {
 public:
  Adaptation(const Context& context, int index, FirstMesh outset)
      : floors_(context.toleranceFloors()),
        context_(context.withFloors(floors_)),
        index_(index),
        tolerance_(context.options.relativeTolerance),
        arithmetic_(context),
        outset_(std::move(outset)),
        mesh_(split(outset_.mesh,
                    partsWithin(outset_.mesh, context.options.longestStep, context.options.mostIntervals))),
        degree_(outset_.degree),
        kept_(context.problem.breakpoints),
        target_(context.options.globalEstimate ? tolerance_ : localMargin * tolerance_) {
    if (outset_.start != nullptr) x_ = *outset_.start;
    resolved_ = x_ && outset_.aim == Aim::Tolerance;
  }

  Attempt run() try {
    for (int pass = 0; pass < mostPasses && obstacle_.empty() && !failure_ && !isMet(); ++pass) {
      try {
        takePass();
      } catch (const std::length_error& error) {
        if (!isConverged()) throw;
        obstacle_ = concat(error.what(), " Raise \"Maximum Memory\", or use more ranks.");
      }
    }
    if (!failure_ && !best_.x && !isConverged()) failure_ = divergence_;
    if (failure_) {
      failed_.verdict = *failure_;
      return failed_;
    }
    if (!best_.x) estimate();
    best_.verdict = judgeErrors(context_, best_.errors, obstacle_.empty() ? refinementObstacle : obstacle_);
    return std::move(best_);
  } catch (TimeIsUp& late) {
    if (!best_.x && isConverged()) best_.x = std::move(x_);
    late.reached = std::make_shared<Attempt>(std::move(best_));
    throw;
  }

 private:
  bool isConverged() const { return !errors_.empty() && !divergence_; }
  bool isNoise() const {
    return std::all_of(errors_.begin(), errors_.end(), [](const LocalError& e) {
      return e.residual < std::max(noisyResidual, noisyFloors * e.floor);
    });
  }
  bool isMet() const { return best_.x && best_.error() <= tolerance_; }

  void takePass() {
    solve();
    if (failure_) return;
    if (const ErrorSummary rough = summarise(errors_, target_);
        !resolved_ && outset_.aim == Aim::Tolerance && isConverged() && rough.isAsymptotic() &&
        rough.spreadError() <= std::max(tolerance_, roughSpread)) {
      resolved_ = true;
      if (floorChange(context_, *x_, floorsFor(*x_), floors_) > toleratedFloorChange) return;
    }
    const int wanted = context_.degreeFor(index_);
    if (isConverged() && degree_ < wanted) {
      degree_ = std::min(wanted, degree_ + degreeStage);
      return;
    }
    const auto isNoisy = [this](const LocalError& error) { return error.isNoisy(tolerance_); };
    if (std::any_of(errors_.begin(), errors_.end(), isNoisy) && raisePrecision()) return;

    const ErrorSummary summary = summarise(errors_, target_);
    stalls_ = summary.size > stalledFraction * lastSize_ ? stalls_ + 1 : 0;
    lastSize_ = summary.size;
    ++idlePasses_;
    if (!(summary.spread > markedSpread_ / 2))
      std::tie(markedSpread_, markedIntervals_, idlePasses_) =
          std::tuple(summary.spread, mesh_.intervals(), 0);
    const bool stuck = (stalls_ >= 2 || mesh_.intervals() >= stalledGrowth * markedIntervals_) && isNoise();
    const bool promising = summary.ratio <= (context_.options.globalEstimate ? promisingRatio : 1) || stuck;
    if (isConverged() && summary.spreadError() <= tolerance_ && promising && !estimateAndTighten(stuck))
      return;
    refine();
  }

  /// Returns whether the mesh is to be refined.
  bool estimateAndTighten(bool stuck) {
    const double before = best_.x ? best_.error() : infinity;
    const double error = estimate();
    if (isMet()) return false;
    target_ = std::min(target_, lastSize_) *
              std::clamp(targetMargin * tolerance_ / error, deepestTightening, targetMargin);
    setbacks_ = error > before / 2 ? setbacks_ + 1 : 0;
    if (summarise(errors_, target_).ratio > 1 && !stuck && setbacks_ < 2) return true;
    // At a high index the residual reaches its floor well before the error does, so a higher degree may still
    // help.
    if (!raisePrecision() && !(setbacks_ < 2 && raiseDegree(lastDegreeStage)))
      obstacle_ = isNoise() ? roundingObstacle : refinementObstacle;
    return false;
  }

  void solve() {
    context_.checkSize(mesh_.intervals(), degree_, context_.options.isSparse());
    context_.meter.work.intervals = mesh_.intervals();
    context_.meter.work.degree = degree_;
    Discretisation discretisation(context_, std::make_shared<Mesh>(mesh_), degree_);
    Piecewise x = discretisation.collocation().zero();
    x_ ? transfer(*x_, context_.team, x) : setGuess(context_, x);
    const auto correct = [&](std::vector<double> floors) {
      discretisation.collocation().weighting().floors = floors_ = std::move(floors);
      const Correction correction =
          Corrector(discretisation).correct(x, arithmetic_, outset_.effort, iterationFraction * target_);
      divergence_ = correction.failure;
      failed_.ranAway = correction.ranAway;
    };
    correct(floorsFor(x));
    if (!divergence_) {
      std::vector<double> floors = floorsFor(x);
      if (floorChange(context_, x, floors, floors_) > toleratedFloorChange) correct(std::move(floors));
    }
    if (divergence_ && (context_.problem.isLinear() || failed_.ranAway || ++failures_ > outset_.mostFailures))
      failure_ = divergence_;
    try {
      if (!failure_) readErrors(discretisation, x);
    } catch (const std::domain_error&) {
      if (!divergence_) throw;
      failure_ = divergence_;
    }
    x_ = std::move(x);
  }

  /// Until the mesh resolves the solution, an iterate may be small where the solution is not. Weights that
  /// followed it would keep it so.
  std::vector<double> floorsFor(const Piecewise& x) {
    if (resolved_) return floorsAlong(context_, x, Aim::Tolerance);
    std::vector<double> floors = floorsAlong(context_, x, Aim::Search);
    if (firstFloors_.empty()) firstFloors_ = floors;
    for (int j = 0; j < length(floors); ++j) floors[j] = std::max(floors[j], keptFloor * firstFloors_[j]);
    return floors;
  }

  /// Gives every rank the errors of all intervals, and the jumps found in the worst.
  void readErrors(Discretisation& discretisation, const Piecewise& x) {
    if (divergence_) discretisation.reweigh(x);
    std::vector<double> numbers;
    for (const LocalError& error : localErrors(discretisation, x, index_, arithmetic_.precision()))
      numbers.insert(numbers.end(), {error.tail, error.residual, error.floor});
    residual_ = discretisation.residualNorm();
    numbers = context_.team.allGather(numbers);
    errors_.clear();
    for (auto next = numbers.begin(); next != numbers.end();) errors_.push_back({*next++, *next++, *next++});

    const double threshold = std::max(1.0, suspectFraction * summarise(errors_, target_).ratio);
    jumps_.clear();
    context_.team.together([&] {
      for (int i = x.range().first; i < x.range().end(); ++i) {
        if (errors_[i].ratio(target_) < threshold) continue;
        const std::optional<double> jump = findBreak(discretisation.collocation(), x, i, index_);
        if (jump) jumps_.push_back(*jump);
      }
    });
    jumps_ = context_.team.allGather(jumps_);
  }

  double estimate() {
    const ErrorSummary summary = summarise(errors_, target_);
    std::vector<double> errors(context_.problem.size(), summary.size);
    try {
      if (context_.options.globalEstimate) errors = estimateErrors(context_, *x_, arithmetic_);
    } catch (const std::length_error&) {
      if (obstacle_.empty()) throw;
      errors.assign(errors.size(), infinity);
    }
    for (double& error : errors) error = worst(error, std::min(1.0, summary.spreadError()));
    if (!best_.x || largest(errors) < best_.error()) {
      best_.x = x_;
      best_.errors = errors;
      best_.residual = residual_;
    }
    return largest(errors);
  }

  bool raisePrecision() {
    if (!arithmetic_.raise()) return false;
    // The target may have fallen only for the rounding errors.
    target_ = std::max(target_, deepestTightening * tolerance_);
    setbacks_ = stalls_ = 0;
    markedSpread_ = infinity;
    lastSize_ = infinity;
    return true;
  }

  bool raiseDegree(int by) {
    const int most = std::min(mostDegree, mostColumns / context_.problem.size());
    if (context_.options.fixesDegree() || degree_ + by > most) return false;
    degree_ += by;
    return true;
  }

  void refine() {
    if (!jumps_.empty()) {
      mesh_ = withPoints(mesh_, jumps_, 0);
      kept_.insert(kept_.end(), jumps_.begin(), jumps_.end());
      return;
    }
    const ErrorSummary summary = summarise(errors_, target_);
    Marking marking = mark(errors_, target_, tolerance_, degree_, index_);
    failed_.stalled = summary.spreadError() > tolerance_ &&
                      mesh_.intervals() > std::max(outset_.patience, stalledGrowth * markedIntervals_);
    failed_.stalled |= outset_.aim == Aim::Search && !context_.problem.isLinear() &&
                       idlePasses_ > mostIdlePasses && summary.residual > target_ / 2;
    if (failed_.stalled) {
      failure_ = {Status::NotConverged,
                  concat("A misfit of ", rounded(summary.spread), " does not fall as the mesh is refined to ",
                         mesh_.intervals(),
                         " intervals. Check that a solution exists, and give a guess that has its layers.")};
      return;
    }
    if (isConverged() && marking.widespread) {
      if (stalls_ >= spuriousStalls && !isNoise() && summary.tail < smoothTail * summary.size) {
        failure_ = {
            Status::NotConverged,
            concat("The iteration ends at a least-squares minimum whose residual, ", rounded(summary.size),
                   ", does not vanish as the mesh is refined. That is no solution. Check that one "
                   "exists, and give a guess nearer to it.")};
        failed_.stalled = true;
        return;
      }
      // Where all is smooth, a higher degree is cheaper than more intervals, and amplifies rounding errors
      // less.
      if (summary.isAsymptotic() && stalls_ == 0 && raiseDegree(degreeStage)) return;
    }
    if (const std::optional<double> t = unsplittable(mesh_, marking.parts)) {
      obstacle_ = concat("The solution is not smooth near t = ", *t, ".");
      if (summary.isAsymptotic()) return;
      failure_ = {Status::Singular,
                  concat("No mesh resolves the solution near t = ", *t,
                         ". It is not smooth there, or it ends. If an input has a kink there, "
                         "name that time as a breakpoint.")};
      return;
    }
    const bool hidesLayer = index_ <= 1 && marking.widespread && summary.spread > hiddenLayerSpread &&
                            mesh_.intervals() >= hiddenLayerIntervals;
    if (outset_.aim == Aim::Search && isConverged() && context_.options.longestStep == infinity)
      mesh_ = joinEasy(mesh_, errors_, target_, degree_ - index_ + 1, kept_, marking.parts);
    mesh_ = split(mesh_, marking.parts);
    if (hidesLayer) mesh_ = gradedAtEnds(mesh_);
    if (mesh_.intervals() > context_.options.mostIntervals)
      obstacle_ =
          concat("It would take more than the ", context_.options.mostIntervals, " \"Maximum Intervals\".");
  }

  std::vector<double> floors_;
  Context context_;
  int index_;
  double tolerance_;
  Arithmetic arithmetic_;
  FirstMesh outset_;
  Mesh mesh_;
  int degree_;
  std::vector<double> kept_;  ///< the breakpoints, and the jumps found
  bool resolved_ = false;     ///< the floors are those for the tolerance
  std::vector<double> firstFloors_;
  double target_;  ///< for the local errors

  // Of the last solve.
  std::optional<Piecewise> x_;
  std::optional<Failure> divergence_;
  double residual_ = 0;
  std::vector<LocalError> errors_;
  std::vector<double> jumps_;

  Attempt best_;
  Attempt failed_;  ///< what is known of a failure
  /// The spread misfit when it last halved, and the intervals then.
  double markedSpread_ = infinity;
  int markedIntervals_ = 0;
  int idlePasses_ = 0;  ///< since then
  double lastSize_ = infinity;
  int stalls_ = 0;    ///< passes in a row that did not lower the local errors
  int setbacks_ = 0;  ///< estimates in a row that did not halve the best
  int failures_ = 0;
  /// Either ends the passes: the first without a solution, the second with the best.
  std::optional<Failure> failure_;
  std::string obstacle_;
};

}  // namespace

Attempt adapt(const Context& context, int index, FirstMesh outset) {
  return Adaptation(context, index, std::move(outset)).run();
}

}  // namespace LSCM::Details
