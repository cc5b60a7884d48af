#include "solve/derivative/Passes.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Difference.hpp"
#include "base/Text.hpp"
#include "solve/derivative/Corners.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/mesh/Marker.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {
namespace {

/// Each pass quarters the worst interval, so these resolve a layer of 1e-15 of it.
constexpr int mostDerivativePasses = 25;
constexpr int layerParts = 4;
/// Tails above this are not resolved. Those within the fraction of the largest are split.
constexpr double unresolvedTail = 1e-4;
constexpr double splitFraction = 0.05;
/// Once all is resolved, so many passes in a row may fail to halve the error.
constexpr int mostSetbacks = 2;
/// A row that is missed by this much after so many passes contradicts the others, if there are more than
/// needed.
constexpr double contradiction = 1e-4;
constexpr int passesForLayer = 6;
constexpr int highestLowDegree = 20;
/// The mesh may grow by this factor, and by so many intervals.
constexpr int mostMeshGrowth = 16;
constexpr int spareIntervals = 200;

std::optional<Verdict> obstacleOf(const std::vector<Turn>& turns) {
  for (const Turn& turn : turns) {
    const std::string time = roundedTime(turn.t);
    if (!turn.mode.slides.empty())
      return Verdict{
          Status::NotConverged,
          concat("From t = ", time, " the solution slides along a switch, which is not differentiated.")};
    if (&turn == turns.data() && !turn.events.empty())
      return Verdict{Status::NotConverged,
                     "An event fires at the very start, which is not differentiated. Give its result as the "
                     "conditions."};
  }
  return std::nullopt;
}

class Passes {
 public:
  Passes(const Subject& subject, const Piecewise& x, const Quest& quest)
      : subject_(subject),
        quest_(quest),
        x_(x),
        segments_(segmentsOf(subject, x)),
        degree_(x.space().degree()),
        mostIntervals_(mostMeshGrowth * x.mesh().intervals() + spareIntervals),
        coarseIntervals_(x.mesh().intervals()),
        directions_(length(quest.directions) + 1, subject.constants()) {
    for (int k = 1; k < directions_.rows(); ++k)
      for (int c = 0; c < length(subject.parameters); ++c) directions_(k, c) = quest.directions[k - 1][c];
    if (const std::optional<std::string> warning = hiddenJump(subject, x))
      attempt_.findings.warnings.push_back(*warning);
  }

  Attempt run() {
    failure_ = obstacleOf(subject_.turns);
    try {
      while (!failure_ && subject_.meter.proceed([this] { return tryPass(); })) {
      }
    } catch (const TimeIsUp&) {
      failure_ = outOfTime(subject_.options, std::nullopt);
    }
    subject_.hold(nullptr);
    if (edge_) attempt_.findings.warnings.push_back(*edge_);
    if (failure_ && (!attempt_.largestError || contradicts_)) return Attempt(*failure_, attempt_.findings);
    attempt_.verdict =
        judgeError(subject_.options, *attempt_.largestError, "the derivatives",
                   failure_ ? failure_->message
                            : "Finer meshes and higher degrees did not bring it down. Their residual is in "
                              "double, and an index above 1 amplifies its rounding errors.");
    return attempt_;
  }

 private:
  /// Returns whether another is to follow.
  bool tryPass() {
    try {
      return takePass();
    } catch (const Failure& failure) {
      failure_ = failure;
    } catch (const std::domain_error& error) {
      failure_ = {Status::Singular, concat("The solution has no derivatives. ", error.what())};
    }
    return false;
  }

  std::vector<Segment> atDegree(int degree) const {
    std::vector<Segment> segments = segments_;
    for (Segment& segment : segments) segment.x = onMesh(subject_, segment.x, segment.x.mesh(), degree);
    return segments;
  }

  void findFloors() {
    for (int s = 0; s < length(segments_) && !subject_.isSparse && segments_[s].floors.empty(); ++s) {
      Segment& segment = segments_[s];
      subject_.hold(segment.turn);
      // A march knows how large its unknowns have been, and has no use for the conditions.
      const Context context = subject_.context();
      segment.floors = subject_.isInitial ? floorsOfStep(context, segment.x, Aim::Tolerance, peaks_)
                                          : floorsAlong(context, segment.x, Aim::Tolerance);
    }
  }

  bool takePass() {
    findFloors();
    // Other steps at each degree and in each pass let the estimate see the errors of differences.
    const double step = differenceStep / (1 + passes_++);
    std::unique_ptr<Sweep> low = std::move(high_);
    std::optional<Tangents> lower = std::exchange(tangents_, std::nullopt);
    high_ = std::make_unique<Sweep>(subject_, atDegree(degree_ + enrichment), step);
    Tangents& tangents = tangents_.emplace(high_->forward(directions_));
    segments_ = high_->segments();
    for (int s = 0; s < length(segments_); ++s) segments_[s].x.add(tangents.parts[s].columns[0]);
    if (!low) low = std::make_unique<Sweep>(subject_, atDegree(degree_), 2 * step);
    const Yardstick yardstick(subject_, high_->segments(), tangents, quest_.sizes);
    const Pass pass{
        *high_, tangents, *low,
        [&]() -> const Tangents& { return lower ? *lower : lower.emplace(low->forward(directions_)); },
        yardstick};
    const Yardstick::Miss miss = yardstick.largestMiss();
    const double error = std::min(infinity, worst(quest_.measure(pass), miss.size));
    const double before = attempt_.largestError.value_or(infinity);
    std::vector<std::vector<double>> tails;
    for (int s = 0; s < length(segments_) && error > subject_.options.relativeTolerance; ++s)
      tails.push_back(yardstick.tails(s));
    if (std::isinf(error)) throw Failure{Status::Singular, "The derivatives are not finite."};
    if (error < before) {
      attempt_.largestError = error;
      quest_.keep(pass);
      edge_ = switchOnEdge(subject_, segments_, tangents, quest_.sizes);
    }
    if (error <= subject_.options.relativeTolerance) return false;
    const bool gained = error < std::exchange(lastError_, error);
    if (joined_ > 1) return (joined_ == 2 || gained) && coarsen();
    if (isDescending_) return (error < before && descend()) || coarsen();
    const bool isRedundant =
        miss.segment > 0 ? subject_.index > 1 : length(tangents.parts[0].rows) > subject_.freedom;
    const bool goesOn = refine(tails, error > before / 2);
    if (isRedundant && miss.size > contradiction && (passes_ >= passesForLayer || !goesOn)) refuse(miss);
    if (goesOn) return true;
    return setbacks_ >= mostSetbacks && subject_.index > 1 && !subject_.isSparse && (descend() || coarsen());
  }

  /// Where finer passes are worse, rounding prevails, and above index 1 a lower degree on the first mesh has
  /// less of it.
  bool descend() {
    startOver((std::exchange(isDescending_, true) ? degree_ : x_.space().degree()) - enrichment);
    return degree_ > subject_.index;
  }

  /// So have longer intervals. They only double, and only while that gains, so that a feature of the solution
  /// shows in the estimate before it can slip between the nodes.
  bool coarsen() {
    startOver(x_.space().degree());
    const int left = joinIntervals(subject_, joined_ *= 2, segments_);
    return left < std::exchange(coarseIntervals_, left);
  }

  void startOver(int degree) {
    degree_ = degree;
    segments_ = segmentsOf(subject_, x_);
    peaks_.clear();
    high_.reset();
    tangents_.reset();
  }

  [[noreturn]] void refuse(const Yardstick::Miss& miss) {
    contradicts_ = true;
    if (miss.segment > 0) {
      throw Failure{
          Status::NotConverged,
          concat("At other parameters, the values at t = ", roundedTime(segments_[miss.segment].start()),
                 " would miss a constraint and jump as under an impulse, which is not "
                 "differentiated. Let an event set all values that change.")};
    }
    throw Failure{Status::Inconsistent,
                  concat("The condition \"", miss.text,
                         "\" agrees with the others and with the constraints only at the present parameters, "
                         "so there is no derivative. State it in terms of them, or leave out a condition "
                         "that follows from the rest.")};
  }

  bool refine(const std::vector<std::vector<double>>& tails, bool isSetback) {
    double tail = 0;
    for (const std::vector<double>& own : tails) tail = worst(tail, largest(own));
    const bool isResolved = tail < unresolvedTail;
    setbacks_ = isSetback && isResolved ? setbacks_ + 1 : 0;
    if (setbacks_ >= mostSetbacks || passes_ >= mostDerivativePasses) return false;
    // A higher degree amplifies rounding errors less than shorter intervals do.
    if (isResolved && !isSetback && !subject_.isSparse && degree_ + enrichment <= highestLowDegree) {
      degree_ += enrichment;
      return true;
    }
    high_.reset();
    tangents_.reset();
    int intervals = 0;
    for (int s = 0; s < length(segments_); ++s) {
      std::vector<int> parts;
      for (const double own : tails[s])
        parts.push_back(own < splitFraction * tail ? 1 : isResolved ? 2 : layerParts);
      Piecewise& x = segments_[s].x;
      if (unsplittable(x.mesh(), parts)) return false;
      x = onMesh(subject_, x, split(x.mesh(), parts), x.space().degree());
      intervals += x.mesh().intervals();
    }
    return intervals <= std::min(mostIntervals_, subject_.options.mostIntervals);
  }

  const Subject& subject_;
  const Quest& quest_;
  const Piecewise& x_;
  std::vector<Segment> segments_;
  int degree_;  ///< the lower one
  int mostIntervals_;
  int coarseIntervals_;
  int joined_ = 1;  ///< intervals of the solution that make one
  Matrix directions_;
  /// Of the last pass. Where only the degree rises, they are the lower ones of the next.
  std::unique_ptr<Sweep> high_;
  std::optional<Tangents> tangents_;
  std::optional<std::string> edge_;
  std::vector<double> peaks_;
  int passes_ = 0;
  int setbacks_ = 0;
  double lastError_ = infinity;
  Attempt attempt_;
  std::optional<Verdict> failure_;
  bool isDescending_ = false;
  bool contradicts_ = false;
};

}  // namespace

Attempt takePasses(const Subject& subject, const Piecewise& x, const Quest& quest) {
  return Passes(subject, x, quest).run();
}

}  // namespace LSCM::Details
