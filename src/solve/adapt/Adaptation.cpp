#include "solve/adapt/Adaptation.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "base/Failure.hpp"
#include "base/Text.hpp"
#include "discrete/Transfer.hpp"
#include "solve/MeshSolve.hpp"
#include "solve/Start.hpp"
#include "solve/adapt/Estimate.hpp"
#include "solve/adapt/LocalError.hpp"

namespace LSCM::Details {
namespace {

Mesh gradedAtEnds(const Mesh& mesh) {
  std::vector<double> points;
  const double least = 1e6 * epsilon * std::max(std::abs(mesh.begin()), std::abs(mesh.end()));
  for (const double part : {1e-3, 1e-2, 1e-1}) {
    const double first = part * mesh.width(0);
    const double last = part * mesh.width(mesh.intervals() - 1);
    if (first > least) points.push_back(mesh.begin() + first);
    if (last > least) points.push_back(mesh.end() - last);
  }
  std::sort(points.begin(), points.end());
  return withPoints(mesh, points, 0);
}

/// Solves, looks at the local errors, and refines, in turns. Intervals are only ever split, which cannot
/// cycle.
class Adaptation {
 public:
  Adaptation(const Context& context, int index, Mesh mesh, int degree, std::optional<Piecewise> start)
      : context_(context),
        index_(index),
        tolerance_(context.options.relativeTolerance),
        mayExtend_(context.mayExtend()),
        mesh_(std::move(mesh)),
        degree_(degree),
        refinement_(context.options.refinement),
        target_(context.options.globalEstimate ? tolerance_ : 0.1 * tolerance_),
        x_(std::move(start)) {}

  Piecewise run() {
    constexpr int mostPasses = 80;
    for (int pass = 0; pass < mostPasses && obstacle_.empty(); ++pass) {
      try {
        if (takePass()) break;
      } catch (const std::length_error& error) {
        if (!converged_) throw;
        obstacle_ = concat(error.what(), " Raise \"Maximum Memory\", or use more ranks.");
      }
    }
    if (!best_) {
      if (!converged_) throw Failure(failure_);
      estimate();
    }
    context_.report.residual = best_->residual;
    judgeTolerance(context_, best_->errors, obstacle_.empty() ? "Refining did not help." : obstacle_);
    return std::move(best_->x);
  }

 private:
  /// Returns whether the tolerance is met.
  bool takePass() {
    solve();
    const int wanted = context_.degreeFor(index_);
    if (converged_ && degree_ < wanted) {
      degree_ = std::min(wanted, degree_ + 4);
      return false;
    }
    const auto isNoisy = [this](const LocalError& error) { return error.isNoisy(tolerance_); };
    if (std::any_of(errors_.begin(), errors_.end(), isNoisy) && extend()) return false;

    // A model with larger rounding errors than its terms suggest shows a floor of its own.
    const double size = largestOf(&LocalError::size);
    stalls_ = size > 0.7 * lastSize_ ? stalls_ + 1 : 0;
    lastSize_ = size;
    const bool stuck = stalls_ >= 2 && largestOf(&LocalError::residual) < 1e-10;
    if (converged_ && drift() * drift() <= tolerance_ &&
        (worstRatio() <= (context_.options.globalEstimate ? 30 : 1) || stuck)) {
      const double before = best_ ? largest(best_->errors) : infinity;
      const double error = estimate();
      if (error <= tolerance_) return true;
      target_ = std::min(target_, size) * std::clamp(0.3 * tolerance_ / error, 1e-4, 0.3);
      setbacks_ = error > before / 2 ? setbacks_ + 1 : 0;
      if (worstRatio() <= 1 || stuck || setbacks_ >= 2) {
        // At a high index the residual reaches its floor well before the error does, so a higher degree may
        // still help.
        if (!extend() && !(setbacks_ < 2 && raiseDegree(2)))
          obstacle_ =
              "Rounding errors limit it: they grow with the index, and with the problem's sensitivity.";
        return false;
      }
    }
    refine();
    return false;
  }

  void solve() {
    context_.checkSize(mesh_.intervals(), degree_, context_.options.isSparse());
    context_.reportSize(mesh_.intervals(), degree_);
    Discretisation discretisation(context_, std::make_shared<Mesh>(mesh_), degree_);
    Piecewise x = discretisation.collocation().zero();
    x_ ? transfer(*x_, context_.team, x) : setGuess(context_, x);
    converged_ = true;
    try {
      solveOnMesh(discretisation, x, {refinement_, 1e-3 * target_, 40});
    } catch (const Failure& failure) {
      // The nearest point of a failed iteration still shows where the mesh is too coarse.
      if (context_.problem.isLinear() || ++failures_ > 3) throw;
      converged_ = false;
      failure_ = failure;
    }
    try {
      readErrors(discretisation, x);
    } catch (const std::domain_error&) {
      if (converged_) throw;
      throw Failure(failure_);
    }
    x_ = std::move(x);
  }

  /// Gives every rank the errors of all intervals, and the jumps found in the worst.
  void readErrors(Discretisation& discretisation, const Piecewise& x) {
    const Precision precision =
        refinement_ == Refinement::Extended ? Precision::Extended : Precision::Working;
    if (!converged_) discretisation.reweigh(x);
    const std::vector<LocalError> own = localErrors(discretisation, x, index_, precision);
    residual_ = discretisation.residualNorm();
    std::vector<double> numbers;
    for (const LocalError& error : own)
      numbers.insert(numbers.end(), {error.tail, error.residual, error.floor});
    numbers = context_.team.allGather(numbers);
    errors_.clear();
    for (std::size_t i = 0; i < numbers.size(); i += 3)
      errors_.push_back({numbers[i], numbers[i + 1], numbers[i + 2]});

    const double threshold = std::max(1.0, worstRatio() / 100);
    jumps_.clear();
    context_.team.together([&] {
      for (int i = x.range().first; i < x.range().end(); ++i) {
        if (errors_[i].ratio(target_) < threshold) continue;
        if (const std::optional<double> jump = findJump(discretisation.collocation(), x, i))
          jumps_.push_back(*jump);
      }
    });
    jumps_ = context_.team.allGather(jumps_);
  }

  double estimate() {
    std::vector<double> errors(context_.problem.size(), largestOf(&LocalError::size));
    if (context_.options.globalEstimate) {
      try {
        errors = estimateErrors(context_, *x_, refinement_);
      } catch (const std::length_error&) {
        if (obstacle_.empty()) throw;
        errors.assign(errors.size(), infinity);
      }
    }
    for (double& error : errors) error = worst(error, std::min(1.0, drift() * drift()));
    if (!best_ || largest(errors) < largest(best_->errors)) best_ = Best{*x_, errors, residual_};
    return largest(errors);
  }

  bool extend() {
    if (!mayExtend_ || refinement_ == Refinement::Extended) return false;
    refinement_ = Refinement::Extended;
    setbacks_ = stalls_ = 0;
    lastSize_ = infinity;
    return true;
  }

  bool raiseDegree(int by) {
    if (context_.fixesDegree() ||
        degree_ + by > std::min(index_ >= 4 ? 28 : 22, 500 / context_.problem.size()))
      return false;
    degree_ += by;
    return true;
  }

  template <class Measure>
  double largestOf(Measure measure) const {
    double result = 0;
    for (const LocalError& error : errors_) result = worst(result, std::invoke(measure, error));
    return result;
  }

  /// The sum of the local residuals. Least squares spread the misfit of an unresolved layer evenly over the
  /// mesh, where it looks small on each interval, and the same at a higher degree.
  double drift() const {
    return std::accumulate(errors_.begin(), errors_.end(), 0.0,
                           [](double sum, const LocalError& error) { return sum + error.residual; });
  }

  double worstRatio() const {
    return largestOf([this](const LocalError& error) { return error.ratio(target_); });
  }

  void refine() {
    if (!jumps_.empty()) {
      mesh_ = withPoints(mesh_, jumps_, 0);
      return;
    }
    // An interval that is not resolved spoils its neighbours, so at first only the worst are split.
    const double size = largestOf(&LocalError::size);
    const double least = drift() * drift() > tolerance_ ? std::min(1.0, worstRatio() / 2) : 1;
    const double threshold = std::max(least, worstRatio() * (size > 1e-3 ? 0.05 : 1e-3));
    const auto isPoor = [&](const LocalError& error) { return error.ratio(target_) >= threshold; };
    const auto poor = std::count_if(errors_.begin(), errors_.end(), isPoor);
    const bool everywhere = 2 * poor >= mesh_.intervals();
    if (converged_ && stalls_ >= 3 && everywhere && largestOf(&LocalError::tail) < 1e-2 * size) {
      throw Failure{Status::NotConverged,
                    concat("The iteration ends at a least-squares minimum whose residual, ", rounded(size),
                           ", does not vanish as the mesh is refined. That is no solution. Check that one "
                           "exists, and give a guess nearer to it.")};
    }
    // Where all is smooth, a higher degree is cheaper than more intervals, and amplifies rounding errors
    // less.
    if (converged_ && everywhere && size < 1e-3 && stalls_ == 0 && raiseDegree(4)) return;

    Mesh finer{{mesh_.begin()}};
    for (int i = 0; i < mesh_.intervals(); ++i) {
      const double need = std::pow(errors_[i].ratio(target_), 1.0 / std::max(1, degree_ - index_ + 1));
      const int parts = isPoor(errors_[i])
                            ? static_cast<int>(std::clamp(std::ceil(need), 2.0, degree_ < 8 ? 8.0 : 3.0))
                            : 1;
      const double t = mesh_.points[i];
      if (parts > 1 &&
          mesh_.width(i) < std::max(1e3 * epsilon * std::abs(t), 1e-20 * (mesh_.end() - mesh_.begin()))) {
        if (size > 1e-3)
          throw Failure{Status::Singular, concat("No mesh resolves the solution near t = ", t,
                                                 ". It is not smooth there, or it ends. If an input has a "
                                                 "kink there, name that time as a breakpoint.")};
        obstacle_ = concat("The solution is not smooth near t = ", t, ".");
      }
      for (int part = 1; part < parts; ++part) finer.points.push_back(t + mesh_.width(i) * part / parts);
      finer.points.push_back(mesh_.points[i + 1]);
    }
    // A misfit that is spread over the mesh hides its cause, which is most often a layer at an end.
    if (index_ <= 1 && context_.problem.looksLinear && everywhere && drift() > 0.1 && mesh_.intervals() >= 16)
      finer = gradedAtEnds(finer);
    if (finer.intervals() > context_.options.mostIntervals)
      obstacle_ =
          concat("It would take more than the ", context_.options.mostIntervals, " \"Maximum Intervals\".");
    mesh_ = std::move(finer);
  }

  struct Best {
    Piecewise x;
    std::vector<double> errors;
    double residual;
  };

  const Context& context_;
  int index_;
  double tolerance_;
  bool mayExtend_;
  Mesh mesh_;
  int degree_;
  Refinement refinement_;
  double target_;  ///< for the local errors

  std::optional<Piecewise> x_;
  bool converged_ = false;
  double residual_ = 0;
  std::vector<LocalError> errors_;
  std::vector<double> jumps_;
  std::optional<Best> best_;

  double lastSize_ = infinity;
  int stalls_ = 0;    ///< passes in a row that did not lower the local errors
  int setbacks_ = 0;  ///< estimates in a row that did not halve the best
  int failures_ = 0;
  Failure failure_{Status::NotConverged, ""};
  std::string obstacle_;
};

}  // namespace

Piecewise adapt(const Context& context, int index, const std::optional<Piecewise>& start) {
  const ProblemData& problem = context.problem;
  const int degree = context.degreeFor(index);
  const auto even = [&](int intervals) {
    return withPoints(
        uniformMesh(problem.begin, problem.end, std::min(intervals, context.options.mostIntervals)),
        problem.breakpoints, 0.25);
  };
  std::vector<std::pair<Mesh, int>> attempts{
      {start ? start->mesh() : guessMesh(problem).value_or(even(index >= 4 ? 1 : 2)), degree}};
  if (!problem.isLinear()) {
    // A low degree on few intervals has fewer spurious minima, and a fine mesh follows a guess with layers.
    const int low = context.fixesDegree() ? degree : std::min(degree, index + 3);
    attempts.insert(attempts.end(), {{even(2), low}, {even(16), low}, {even(128), low}});
  }
  std::optional<Failure> first;
  for (const auto& [mesh, initialDegree] : attempts) {
    try {
      return Adaptation(context, index, mesh, initialDegree, first ? std::nullopt : start).run();
    } catch (const Failure& failure) {
      if (!first) first = failure;
    }
  }
  throw Failure(*first);
}

}  // namespace LSCM::Details
