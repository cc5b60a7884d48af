#include "solve/verify/Verification.hpp"

#include <algorithm>
#include <numeric>

#include "base/Text.hpp"
#include "solve/estimate/GlobalError.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/verify/Misses.hpp"

namespace LSCM::Details {
namespace {

/// A selection changes when the path does, which is after the first solve and seldom again.
constexpr int mostRounds = 4;
/// A solution that is to decide on a doubtful condition aims this far below the tolerance.
constexpr double sharperFraction = 1e-4;
/// An active condition may be missed by this many times the tolerance before that is a failure.
constexpr double toleratedMiss = 10;

/// A value that is said to be open is tried this fraction of its size away.
constexpr double openShift = 0.05;

/// The problem with only the active conditions, completed by the values that x has, or by others that differ
/// by a fraction of their sizes.
ProblemData conditioned(const Context& context, const Selection& selection, const Piecewise& x,
                        double shift = 0) {
  ProblemData result = withActive(context.problem, selection.active);
  std::vector<Condition> completion;
  for (const Reading& reading : selection.missing)
    completion.push_back(linearCondition("", {reading}, {1}, 0));
  ConditionRows rows(completion, context.team);
  rows.read(x);
  const std::vector<double> floors = shift > 0 ? floorsAlong(context, x, Aim::Search) : context.floors();
  for (int i = 0; i < rows.count(); ++i) {
    const double size = rows.magnitude(i, 0) + floors[selection.missing[i].unknown];
    completion[i] =
        linearCondition("a value of the guess", {selection.missing[i]}, {1}, rows.value(i, 0) + shift * size);
  }
  result.conditions.insert(result.conditions.begin(), completion.begin(), completion.end());
  return result;
}

/// The weight of a condition on a derivative falls with the width of its interval, so refining can hide a
/// miss.
std::optional<Verdict> missedActive(const Context& context, const Attempt& attempt) {
  if (attempt.verdict.status != Status::Solved || attempt.errors.empty()) return std::nullopt;
  const double fraction = std::max(plainMiss, toleratedMiss * context.options.relativeTolerance);
  const std::optional<Miss> miss = firstMiss(context, *attempt.x, fraction, attempt.residual);
  if (!miss) return std::nullopt;
  return Verdict{Status::NotConverged,
                 concat("The solution found ", miss->text,
                        ". Check that it can be met, and give a nearer guess or a higher degree.")};
}

class Verification {
 public:
  Verification(const Context& context, Inspector& inspector, const Solves& solves)
      : context_(context), problem_(context.problem), inspector_(inspector), solves_(solves) {
    last_.selection = allConditions(problem_);
  }

  Verified run(const Piecewise& guess) {
    std::optional<Verdict> failure = see(inspector_.atGuess(guess));
    if (!failure) failure = settle(guess);
    if (!failure) failure = checkSurplus();
    if (complete_ && !last_.selection->missing.empty() && !confirmsFreedom(failure)) {
      std::tie(attempt_, last_.selection) = std::move(*complete_);
      failure.reset();
    }
    if (failure) {
      attempt_.verdict = *failure;
      attempt_.x.reset();
    }
    attempt_.findings.add(last_.findings);
    attempt_.active = last_.selection->active;
    return {std::move(attempt_), std::move(last_)};
  }

 private:
  std::optional<Verdict> see(Inspection next) {
    last_.findings.add(next.findings);
    if (next.structure) last_.structure = std::move(next.structure);
    if (next.selection) last_.selection = std::move(next.selection);
    return next.failure;
  }

  /// Solves and selects in turns.
  std::optional<Verdict> settle(const Piecewise& guess) {
    const bool linear = problem_.isLinear();
    std::optional<Piecewise> earlier;
    for (int round = 1;; ++round) {
      const Selection used = *last_.selection;
      const ProblemData own = conditioned(context_, used, earlier ? *earlier : guess);
      attempt_ = solves_.solve(own, last_, earlier ? &*earlier : nullptr);
      std::optional<Verdict> failure =
          attempt_.x ? missedActive(context_.with(own), attempt_) : attempt_.verdict;
      // Without a solution, a nonlinear problem has no path to select along. At the start of a linear one
      // nothing depends on the path.
      if (linear ? isInitialValueProblem(problem_) : !attempt_.x) return failure;
      if (auto singular = see(inspector_.along(attempt_.x ? *attempt_.x : guess, attempt_, used.active)))
        return failure ? failure : singular;
      if (last_.selection->isLike(used)) return failure;
      if (round == mostRounds) {
        // The selections alternate. A solution that rests on values of the guess must not pass for fixed.
        if (last_.selection->missing.size() <= used.missing.size()) last_.selection = used;
        return failure;
      }
      if (attempt_.verdict.status == Status::Solved && !failure && !attempt_.loose &&
          !attempt_.errors.empty() && used.missing.empty() && used.surplus.empty() &&
          !isInitialValueProblem(problem_))
        complete_ = {attempt_, used};
      if (!linear) earlier = std::move(attempt_.x);
    }
  }

  /// The family comes from a mesh of its own, which may miss a layer. So a solution that has met all
  /// conditions gives way only to a second one that does.
  bool confirmsFreedom(const std::optional<Verdict>& failure) const {
    if (failure || !attempt_.x) return false;
    const Attempt other =
        solves_.solve(conditioned(context_, *last_.selection, *attempt_.x, openShift), last_, &*attempt_.x);
    return !other.x || other.errors.empty() || !contradicted(*other.x, other.errors);
  }

  /// A condition that is missed by no more than the error is in doubt, and a far better solution decides.
  std::optional<Verdict> checkSurplus() {
    const std::vector<double> exact(problem_.size());
    if (attempt_.errors.empty()) {
      warnOfNominal(*attempt_.x, std::vector<double>(problem_.size(), plainResidual));
      // Without an estimate, the residual is the best sign of the error, though too weak a one for a warning.
      const std::vector<double> likely(problem_.size(), attempt_.residual.value_or(0));
      if (first(*attempt_.x, likely, true)) attempt_.missesNominal = true;
      return contradicted(*attempt_.x, exact);
    }
    warnOfNominal(*attempt_.x, attempt_.errors);
    if (auto failure = contradicted(*attempt_.x, attempt_.errors)) return failure;
    if (!contradicted(*attempt_.x, exact)) return std::nullopt;
    const Attempt sharper =
        solves_.sharpen(conditioned(context_, *last_.selection, *attempt_.x), *attempt_.x, sharperFraction);
    return sharper.x ? contradicted(*sharper.x, sharper.errors) : std::nullopt;
  }

  std::optional<Contradiction> first(const Piecewise& x, const std::vector<double>& errors,
                                     bool nominal) const {
    std::vector<Selection::Surplus> own;
    for (const Selection::Surplus& surplus : last_.selection->surplus) {
      if (problem_.conditions[surplus.condition].nominal == nominal) own.push_back(surplus);
    }
    return firstContradiction(context_, own, x, errors);
  }

  std::optional<Verdict> contradicted(const Piecewise& x, const std::vector<double>& errors) const {
    const std::optional<Contradiction> found = first(x, errors, false);
    return found ? std::optional(inconsistent(problem_, *found, last_.findings)) : std::nullopt;
  }

  void warnOfNominal(const Piecewise& x, const std::vector<double>& errors) {
    const std::optional<Contradiction> found = first(x, errors, true);
    if (!found) return;
    attempt_.missesNominal = true;
    attempt_.nominalWarning = gaveWay(problem_, *found);
    last_.findings.warnings.push_back(attempt_.nominalWarning);
  }

  const Context& context_;
  const ProblemData& problem_;
  Inspector& inspector_;
  const Solves& solves_;
  Inspection last_;
  Attempt attempt_;
  /// An earlier round that was solved with all the conditions, and no others.
  std::optional<std::pair<Attempt, Selection>> complete_;
};

}  // namespace

Selection allConditions(const ProblemData& problem) {
  Selection selection;
  selection.active.resize(problem.conditions.size());
  std::iota(selection.active.begin(), selection.active.end(), 0);
  return selection;
}

Verified solveVerified(const Context& context, Inspector& inspector, const Piecewise& guess,
                       const Solves& solves) {
  return Verification(context, inspector, solves).run(guess);
}

}  // namespace LSCM::Details
