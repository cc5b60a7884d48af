#include "solve/Driver.hpp"

#include <algorithm>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "analysis/Survey.hpp"
#include "base/Text.hpp"
#include "solve/FixedSolve.hpp"
#include "solve/adapt/Adaptation.hpp"
#include "solve/checks/CheckedSolve.hpp"
#include "solve/checks/Conditioning.hpp"
#include "solve/checks/Verdicts.hpp"

namespace LSCM::Details {
namespace {

bool isVerdict(Status status) {
  return status == Status::Underdetermined || status == Status::Inconsistent || status == Status::Singular;
}

class Driver {
 public:
  explicit Driver(const Context& context)
      : context_(context), problem_(context.problem), report_(context.report) {}

  Piecewise run() {
    const Options& options = context_.options;
    context_.checkSize(1, 1, options.isSparse());
    if (problem_.large) return large();
    structure_ = structureAtGuess(context_);
    index_ = indexOf(structure_);
    checkScheme(context_, index_);
    std::optional<Fixed> fixed;
    if (options.fixesMesh()) fixed = fixedDiscretisation(context_, index_, options.isSparse());
    if (options.checks && problem_.model->isLinear() && structure_) {
      if (const std::optional<double> t = surveyLinear(fixed ? fixed->mesh->intervals() : 0))
        return partBefore(*t);
    }
    return fixed ? onFixedMesh(*fixed) : toTolerance(context_, true).x;
  }

 private:
  /// A model that is too large to analyse. An initial-value problem is marched even on a fixed mesh, because
  /// the fill of the factors grows with the intervals that are solved together.
  Piecewise large() {
    constexpr int assumedIndex = 2;
    Options options = context_.options;
    if (std::exchange(options.checks, false)) {
      report_.warnings.emplace_back(
          "The model is too large to analyse. Its index, its singular points and the consistency of its "
          "conditions were not "
          "checked; the rank of the discrete problem and the residual of the conditions were.");
    }
    const Context own = context_.with(options);
    checkScheme(own, assumedIndex);
    if (isInitialValueProblem(problem_)) return march(own, assumedIndex, true).x;
    bool resolved = true;
    if (options.fixesMesh())
      return solveFixed(own, fixedDiscretisation(own, assumedIndex, true), std::nullopt, resolved);
    return adapt(own, assumedIndex, std::nullopt);
  }

  /// A linear problem's structure does not depend on its solution, so it is known first. Returns a singular
  /// time.
  std::optional<double> surveyLinear(int intervals) {
    Analyser analyser(problem_, context_.team, context_.floors());
    const Survey found = survey(analyser, problem_.begin, problem_.end, surveySamples(problem_, intervals));
    if (!found.isRegular()) throw notRegular(true);
    structure_ = found.structure;
    index_ = structure_->index();
    reportStructure(report_, *structure_, problem_.begin);
    if (found.closeAt) warnOfCloseRank(report_, *found.closeAt);
    return found.singularAt;
  }

  Piecewise partBefore(double t) {
    const Failure verdict = rankChangeAt(t);
    ProblemData before = problem_;
    before.end = t - 1e-7 * (t - problem_.begin);
    if (!isInitialValueProblem(problem_) || !(before.end > problem_.begin)) throw Failure(verdict);
    before.breakpoints.erase(
        std::lower_bound(before.breakpoints.begin(), before.breakpoints.end(), before.end),
        before.breakpoints.end());
    try {
      Piecewise x = march(context_.with(before), index_, true).x;
      report_.status = verdict.status;
      report_.message = verdict.message + " The part before is returned.";
      return x;
    } catch (const Failure&) {
      throw Failure(verdict);
    }
  }

  Found toTolerance(const Context& context, bool observed) const {
    // A linear problem without freedom carries nothing from step to step, and long intervals round less.
    const bool algebraic =
        problem_.model->isLinear() && structure_ && structure_->regular && structure_->freedom() == 0;
    const bool streams =
        observed && context.monitor != nullptr && context.monitor->step && !context.monitor->restart;
    const auto whole = [this](const Context& own, const std::optional<Piecewise>& start) {
      return adapt(own, index_, start);
    };
    const bool sparse = context.options.isSparse();
    if (!isInitialValueProblem(problem_) || (algebraic && !streams)) {
      try {
        return solveChecked(context, whole, structure_, std::nullopt);
      } catch (const Failure& failure) {
        if (!sparse || failure.status != Status::Singular) throw;
      }
      // A sparse solver loses rank if the unknowns' sizes are misjudged by many orders. The block QR finds
      // them.
      const Options plain = context.options.plain();
      Found found = solveChecked(context.with(plain), whole, structure_, std::nullopt);
      found.x = whole(context.with(withActive(problem_, found.active)), found.x);
      return found;
    }
    // Marching has a linear solver of its own. Another one gets the mesh that marching has found.
    Found found = march(context, index_, observed && !sparse);
    if (found.x.mesh().end() < problem_.end) return found;
    if (sparse) found.x = whole(context.with(withActive(problem_, found.active)), found.x);
    if (sparse || streams || report_.status != Status::Inaccurate || !problem_.looksLinear ||
        report_.intervals > 200)
      return found;

    // At a high index the end of a step is its weakest part, and a solve of all intervals at once can do
    // better.
    const Report marched = report_;
    try {
      Found other = solveChecked(context, whole, structure_, std::nullopt);
      if (report_.errorEstimate < marched.errorEstimate) {
        if (observed && context.monitor != nullptr)
          context.team.together([&] { context.monitor->restart ? context.monitor->restart() : void(); });
        return other;
      }
    } catch (const Failure& failure) {
      if (failure.status == Status::Inconsistent) throw;
    }
    const Report work = std::exchange(report_, marched);
    std::tie(report_.factorisations, report_.iterations, report_.seconds) =
        std::tie(work.factorisations, work.iterations, work.seconds);
    return found;
  }

  /// A solve to a tolerance with the default method, which only serves the one on the fixed mesh.
  Found pilot(double tolerance, bool estimates) const {
    Options options = context_.options.plain().withTolerance(tolerance);
    options.globalEstimate = estimates;
    return toTolerance(context_.with(options), false);
  }

  Piecewise onFixedMesh(const Fixed& fixed) {
    bool resolved = true;
    const auto whole = [&](const Context& own, const std::optional<Piecewise>& start) {
      return solveFixed(own, fixed, start, resolved);
    };
    const auto from = [&](const Found& found) {
      return isVerdict(report_.status) || found.x.mesh().end() < problem_.end
                 ? found.x
                 : whole(context_.with(withActive(problem_, found.active)), found.x);
    };
    // Only marching follows a nonlinear initial-value problem along the right branch.
    const bool warm = std::all_of(problem_.guesses.begin(), problem_.guesses.end(),
                                  [](const Guess& guess) { return guess.solution != nullptr; });
    const bool initial = isInitialValueProblem(problem_);
    if (initial && !problem_.looksLinear && !warm) return from(pilot(1e-7, false));

    // A coarse mesh must not cause a verdict, so a solve to the tolerance has the last word.
    // It also gives a better start, and the sizes of a solution that grows by many orders.
    try {
      Piecewise x = solveChecked(context_, whole, structure_, std::nullopt).x;
      if (resolved || !initial || !context_.options.scaling) return x;
    } catch (const Failure&) {
      if (!context_.options.checks && problem_.isLinear()) throw;
    }
    return from(pilot(std::min(1e-6, context_.options.relativeTolerance), true));
  }

  const Context& context_;
  const ProblemData& problem_;
  Report& report_;
  std::optional<Structure> structure_;
  int index_ = 0;
};

}  // namespace

std::optional<Piecewise> drive(const Context& context) {
  Report& report = context.report;
  report.warnings.insert(report.warnings.end(), context.problem.warnings.begin(),
                         context.problem.warnings.end());
  std::optional<Piecewise> x;
  const auto fail = [&report](const Failure& failure) {
    report.status = failure.status;
    report.message = failure.message;
    report.errorEstimates.clear();
    report.errorEstimate = report.residual = report.reached = std::nullopt;
  };
  try {
    x = Driver(context).run();
  } catch (const Failure& failure) {
    fail(failure);
  } catch (const std::domain_error& error) {
    if (context.problem.isLinear()) throw;
    fail({Status::NotConverged,
          concat("The iteration left the model's domain. ", error.what(), " Give another guess.")});
  }
  if (context.fixesDegree() && report.index && context.degreeFor(0) < *report.index) {
    report.warnings.push_back(concat("Degree ", context.degreeFor(0), " is too low to converge at index ",
                                     *report.index, ". The order is the degree minus the index, plus one."));
  }
  return x;
}

}  // namespace LSCM::Details
