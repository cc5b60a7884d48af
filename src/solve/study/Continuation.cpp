#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "LSCM_Continuation.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/Parametric.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/study/Chord.hpp"
#include "solve/study/Study.hpp"

namespace LSCM {
namespace {

using namespace Details;

// Steps are lengths along a Chord, in which the whole range of the parameter is 1.
constexpr double firstStride = 0.01;
constexpr double longestStride = 0.05;
constexpr double shortestStride = 1e-7;
constexpr double strideGrowth = 1.6;
/// After a leap the stride falls by more than the two steps that lead there let it grow.
constexpr double leapCut = 8;
/// The tangent of the angle by which a step turns. Beyond the second it may have jumped to another branch.
constexpr double usualTurn = 0.1;
constexpr double sharpestTurn = 0.4;
/// A step of this fraction of the chord may turn more sharply.
constexpr double shortStep = 0.125;
/// Between two points the branch stays within this multiple of their distance from their middle.
constexpr double farthestDetour = 2;
constexpr int mostBranchPoints = 2000;
/// An unknown counts in the length once it is so many times its error.
constexpr double visibleErrors = 1e4;
constexpr int mostFoldSolves = 40;
/// A search that leaves more than this fraction of the depth of its first bracket has met a pole, not a fold.
constexpr double openBracket = 1e-3;
/// The parameter at a fold is sought so many times more closely than the tolerance.
constexpr double foldMargin = 100;
/// A mirrored trial lies this fraction as far away as its original, which keeps it inside the bracket.
constexpr double mirroredFraction = 0.9;
constexpr int timesForScales = 16;

class Follower {
 public:
  Follower(const Solver& solver, Problem problem, std::string name, double from, double to,
           const Monitor& monitor)
      : solver_(solver),
        monitor_{monitor.progress, {}, {}},
        fixed_(std::move(problem)),
        name_(std::move(name)),
        free_(fixed_),
        from_(from),
        to_(to) {
    if (!std::isfinite(to - from) || from == to)
      throw std::invalid_argument(concat("The range ", from, ':', to, " needs two different ends."));
    const Parametric& parametric = parametricOf(Access::edit(fixed_));
    placeOfVaried(parametric, name_);
    free_.free(name_);
    scales_.resize(fixed_.names().size() + parametric.free.size());
    scales_.push_back(std::abs(to - from));
  }

  Branch run() {
    const Solution first = solver_.solve(Problem(fixed_).set(name_, from_), monitor_);
    branch_.report = first.report();
    if (!isGood(first)) {
      branch_.report.message =
          concat("There is no start at ", name_, " = ", from_, ". ", first.report().message);
      return branch_;
    }
    add(first);
    bool hasLeft = false;
    while (!hasLeft && stride_ >= shortestStride && length(branch_.points) < mostBranchPoints) {
      const double stride = stride_;
      const std::optional<Solution> next = branch_.points.size() == 1 ? leaveStart() : stepAlong();
      const Taken taken = next ? take(*next) : Taken::No;
      if (taken == Taken::No) stride_ = stride / (next ? leapCut : 2);
      hasLeft = taken == Taken::Last;
    }
    judge(hasLeft);
    return std::move(branch_);
  }

 private:
  enum class Taken { No, Inner, Last };

  double valueOf(const Solution& solution) const { return solution.parameter(name_); }
  const Solution& fromEnd(int back) const { return branch_.points[branch_.points.size() - 1 - back]; }

  bool endsInFold() const {
    return !branch_.folds.empty() && branch_.folds.back() + 1 == length(branch_.points);
  }
  double doubtOf(const Solution& solution) const {
    return solution.report().errorEstimate.value_or(0) * std::abs(valueOf(solution));
  }
  /// Whether a solution is near enough to a chord to lie on the branch between its ends.
  static bool liesAlong(const Chord& chord, const Solution& solution) {
    const auto [along, beside] = chord.placeOf(solution);
    return std::hypot(along + chord.span() / 2, beside) <= farthestDetour * chord.span();
  }

  bool isGood(const Solution& solution) {
    const bool good = isUsable(solution.status());
    if (!good) fault_ = {solution.status(), solution.report().message};
    return good;
  }

  /// The scale of an unknown is how far it has moved from the start, so an offset does not hide its turns.
  /// The first step shows how far it would move over the range. Its magnitude bounds that.
  void add(const Solution& solution) {
    branch_.points.push_back(solution);
    const std::vector<double>& mesh = solution.mesh();
    std::vector<double> fractions;
    for (int i = 0; i < timesForScales; ++i) {
      const double place = (i + 0.5) * (length(mesh) - 1) / timesForScales;
      const auto below = static_cast<int>(place);
      fractions.push_back(
          fractionOf(intervalOf(solution), mesh[below] + (place - below) * (mesh[below + 1] - mesh[below])));
    }
    const Solution& first = branch_.points.front();
    const double reach =
        branch_.points.size() == 2 ? std::abs((to_ - from_) / (valueOf(solution) - from_)) : 1;
    const Options& options = Access::data(solution)->options;
    const std::vector<double>& errors = solution.report().errorEstimates;
    const auto widen = [&](int j, double now, double then, double error, double floor) {
      const double size = std::max(std::abs(now), std::abs(then));
      scales_[j] = std::max({scales_[j], std::min(size, reach * std::abs(now - then)),
                             visibleErrors * std::max(error, epsilon) * (size + floor)});
    };
    const std::vector<State> states = statesAt(solution, fractions);
    const std::vector<State> starts = statesAt(first, fractions);
    for (int i = 0; i < timesForScales; ++i)
      for (int j = 0; j < length(states[i].x); ++j)
        widen(j, states[i].x[j], starts[i].x[j], errors.empty() ? 0 : errors[j], options.floorOf(j));
    int next = length(fixed_.names());
    for (const int k : Access::data(fixed_)->parametric->free) {
      const std::string name = fixed_.parameters()[k].name;
      widen(next++, solution.parameter(name), first.parameter(name),
            solution.report().errorEstimate.value_or(0), epsilon);
    }
  }

  std::optional<Solution> goodSolution(const Problem& problem) {
    const Solution solution = solver_.solve(problem, monitor_);
    return isGood(solution) ? std::optional(solution) : std::nullopt;
  }

  std::optional<Solution> solveAt(double value, const Solution& guess) {
    return goodSolution(Problem(fixed_).set(name_, value).guess(guess));
  }

  std::optional<Solution> solveOn(const Chord& chord, double distance, const Solution& guess) {
    Problem problem = free_;
    chord.constrain(problem.guess(guess), distance);
    return goodSolution(problem);
  }

  std::optional<Solution> leaveStart() { return solveAt(from_ + stride_ * (to_ - from_), fromEnd(0)); }

  std::optional<Solution> stepAlong() {
    const Chord chord(free_, fromEnd(1), fromEnd(0), scales_);
    std::optional<Solution> next = solveOn(chord, stride_, fromEnd(0));
    if (!next) return next;
    // The chord lags behind the tangent, by more the longer it is. A shorter step does not mend that, but a
    // nearer point does.
    const double turn = chord.placeOf(*next).second / stride_;
    if (turn > sharpestTurn && stride_ > shortStep * chord.span()) {
      fault_ = {Status::NotConverged, "It turns too sharply, as at a corner or where branches cross."};
      return std::nullopt;
    }
    stride_ = std::min(longestStride, stride_ * std::clamp(usualTurn / turn, 1 / strideGrowth, strideGrowth));
    return next;
  }

  /// The extreme of the parameter between the last point but one and `next`, by successive parabolas along
  /// their chord. Nothing if the branch has a gap there, or more than that one extreme.
  std::optional<Solution> foldBefore(const Solution& next) {
    const Chord chord(free_, fromEnd(1), next, scales_);
    const double sign = valueOf(fromEnd(0)) > valueOf(next) ? 1 : -1;
    Solution best = fromEnd(0);
    std::array<double, 3> s{-chord.span(), chord.placeOf(best).first, 0};
    std::array<double, 3> p{sign * valueOf(fromEnd(1)), sign * valueOf(best), sign * valueOf(next)};
    const double enough = Access::data(best)->options.relativeTolerance * std::abs(p[1]) / foldMargin;
    const auto depth = [&p] { return p[1] - std::min(p[0], p[2]); };
    const double firstDepth = depth();
    int quiet = 0;
    for (int count = 0; count < mostFoldSolves && quiet < 2; ++count) {
      const double rise = (p[1] - p[0]) / (s[1] - s[0]);
      const double bend = ((p[2] - p[1]) / (s[2] - s[1]) - rise) / (s[2] - s[0]);
      double peak = (s[0] + s[1]) / 2 - rise / (2 * bend);
      // One end of the bracket would stay far away, so every other point mirrors the nearer one.
      const double nearer = s[1] - s[0] < s[2] - s[1] ? s[0] : s[2];
      if (count % 2 == 1) peak = s[1] + (s[1] - nearer) * mirroredFraction;
      if (!(peak > s[0] && peak < s[2])) break;
      std::optional<Solution> trial = solveOn(chord, peak, best);
      // Where another branch crosses, the fold itself is no isolated solution.
      if (!trial) trial = solveOn(chord, peak += (1 - mirroredFraction) * (s[1] - peak), best);
      if (!trial) break;
      const double value = sign * valueOf(*trial);
      if (count % 2 == 0) quiet = std::abs(value - p[1]) <= enough ? quiet + 1 : 0;
      const int side = peak < s[1] ? 0 : 2;
      if (value < p[side] - std::max(foldMargin * enough, doubtOf(*trial)) || !liesAlong(chord, *trial))
        return std::nullopt;
      if (value <= p[1]) {
        std::tie(s[side], p[side]) = std::pair(peak, value);
        continue;
      }
      std::tie(s[2 - side], p[2 - side]) = std::pair(std::exchange(s[1], peak), std::exchange(p[1], value));
      best = *trial;
    }
    return quiet > 0 || depth() <= openBracket * firstDepth ? std::optional(best) : std::nullopt;
  }

  bool isInside(const Solution& solution) const {
    return (valueOf(solution) - from_) * (valueOf(solution) - to_) <= 0;
  }

  /// Where two branches come close, a step can land on the other without a turn. That shows when the fold or
  /// the end which it seems to have passed is not on the way.
  Taken refuseLeap() {
    fault_ = {Status::NotConverged, "Even the shortest step leaps to another branch."};
    return Taken::No;
  }

  Taken take(Solution next) {
    const double rise = valueOf(next) - valueOf(fromEnd(0));
    const bool hasMoved = std::abs(rise) > doubtOf(next);
    std::optional<Solution> fold;
    if (rise * heading_ < 0 && hasMoved && !(fold = foldBefore(next))) {
      // The leap may have been the step before.
      if (length(branch_.points) > 2 && !endsInFold()) branch_.points.pop_back();
      return refuseLeap();
    }
    // A fold takes the place of the point that was nearest to it.
    const bool replaces = fold.has_value();
    if (fold && !isInside(*fold)) next = *std::exchange(fold, std::nullopt);
    std::optional<Solution> last = next;
    if (!isInside(next)) {
      const Solution& before = fold ? *fold : fromEnd(replaces ? 1 : 0);
      const double end = std::abs(valueOf(next) - to_) < std::abs(valueOf(next) - from_) ? to_ : from_;
      const bool isNextNearer = std::abs(valueOf(next) - end) < std::abs(valueOf(before) - end);
      const bool wasFold = fold || endsInFold();
      last = solveAt(end, (isNextNearer && rise * (valueOf(next) - end) > 0) || wasFold ? next : before);
      if (last && !liesAlong(Chord(free_, before, next, scales_), *last)) return refuseLeap();
    }
    if (replaces) branch_.points.pop_back();
    if (fold) {
      branch_.folds.push_back(length(branch_.points));
      add(*fold);
    }
    if (last) add(*last);
    if (hasMoved) heading_ = rise;
    // A branch may tend to an end while its unknowns run off to infinity.
    const double rest =
        std::abs(valueOf(next) - (heading_ > 0 ? std::max(from_, to_) : std::min(from_, to_)));
    return isInside(next) && rest > shortestStride * std::abs(to_ - from_) ? Taken::Inner : Taken::Last;
  }

  void judge(bool hasLeft) {
    Report& report = branch_.report;
    const auto byError = [](const Solution& a, const Solution& b) {
      return a.report().errorEstimate < b.report().errorEstimate;
    };
    const Solution& worst = *std::max_element(branch_.points.begin(), branch_.points.end(), byError);
    report.status = worst.status();
    report.errorEstimate = worst.report().errorEstimate;
    const std::string extent = concat(" at ", name_, " = ", valueOf(fromEnd(0)), ", after ",
                                      counted(length(branch_.points), "point"), " and ",
                                      counted(length(branch_.folds), "fold"), ". ");
    if (hasLeft) {
      report.message = concat(valueOf(fromEnd(0)) == from_ || valueOf(fromEnd(0)) == to_
                                  ? "The branch leaves the range"
                                  : "The branch is near an end of the range",
                              extent, "At its worst point: ", worst.report().message);
    } else if (stride_ >= shortestStride) {
      report.status = Status::NotConverged;
      report.message = concat("The branch is given up", extent, "It may be closed, or run off to infinity.");
    } else {
      report.status = fault_.status;
      report.message = concat("The branch ends", extent, fault_.message);
    }
    Findings all;
    for (const Solution& point : branch_.points) all.warn(point.report().warnings);
    report.warnings = all.warnings;
  }

  const Solver& solver_;
  Monitor monitor_;
  Problem fixed_;
  std::string name_;
  Problem free_;
  double from_;
  double to_;
  std::vector<double> scales_;
  double stride_ = firstStride;
  double heading_ = 0;  ///< the last change of the parameter
  Failure fault_{Status::NotConverged, ""};
  Branch branch_;
};

}  // namespace

Branch followBranch(const Solver& solver, const Problem& problem, const std::string& parameter, double from,
                    double to, const Monitor& monitor) {
  return withTotalTime([&] { return Follower(solver, problem, parameter, from, to, monitor).run(); });
}

}  // namespace LSCM
