#include "solve/verify/Inspection.hpp"

#include <stdexcept>

#include "analysis/Survey.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/setup/Guess.hpp"
#include "solve/verify/SpreadConditions.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// Without an analysis: that of flow problems for a large model, and that of mechanisms for a small one.
constexpr int largeIndex = 2;
constexpr int smallIndex = 3;

/// A survey takes this many samples, and one more for every so many intervals. One of a wide model is dear.
constexpr int surveySamples = 16;
constexpr int intervalsPerSample = 400;
constexpr int wideModel = 40;
constexpr int wideSamples = 5;

/// The error of a path is taken as this many times its residual or estimate. That of a single step shows
/// less.
constexpr double errorMargin = 10;
constexpr double stepErrorMargin = 100;
/// A guess is exact, but for the rounding errors of its fit.
constexpr double guessError = 1e-11;
/// Off the middle of a step, where a symmetric solution may be special.
constexpr double innerPlace = 0.45;

class StartInspector final : public Inspector {
 public:
  explicit StartInspector(const Context& context)
      : context_(context), problem_(context.problem), analyser_(problem_, context.team) {
    if (problem_.model->isLinear()) typical_ = typicalStructure(analyser_, problem_.begin, problem_.end);
  }

  Inspection atGuess(const Piecewise& x) override { return inspect(x, guessError, {}); }
  Inspection along(const Piecewise& x, const Attempt& attempt, const std::vector<int>& preferred) override {
    return inspect(x, stepErrorMargin * attempt.residual.value_or(0), preferred);
  }

 private:
  Inspection inspect(const Piecewise& x, double error, const std::vector<int>& preferred) {
    const double t = problem_.begin;
    Inspection found;
    found.failure = irregularAt(t);
    std::vector<double> peaks;
    const std::vector<double> floors = floorsOfStep(context_, x, Aim::Search, peaks);
    analyser_.follow(x, error, floors);
    const std::optional<Structure> inside =
        typical_ ? typical_ : analyser_.at(t + innerPlace * x.mesh().width(0));
    if (!inside || !inside->regular) return found;
    if (problem_.singularEndAt(t) != nullptr) {
      // Which solutions are bounded shows only over some time.
      const ProblemData first = until(problem_, x.mesh().end());
      found.structure = inside;
      found.selection = selectSpread(context_.with(first).withFloors(floors), analyser_, *inside, x, error,
                                     preferred, found.findings);
      found.findings.add(*inside, t);
      if (found.selection) found.failure.reset();
      return found;
    }
    found.structure = analyser_.at(t, *inside);
    if (!found.structure || !found.structure->isLike(*inside)) return found;
    ConditionRows rows(problem_.conditions, context_.team);
    try {
      rows.read(x);
    } catch (const std::domain_error&) {
      return found;
    }
    found.selection = selectConditions(problem_, rows, localFamily(*found.structure, t), preferred);
    found.findings.add(*found.structure, t);
    found.failure.reset();
    return found;
  }

  const Context& context_;
  const ProblemData& problem_;
  Analyser analyser_;
  std::optional<Structure> typical_;
};

class IntervalInspector final : public Inspector {
 public:
  IntervalInspector(const Context& context, std::optional<Structure> structure)
      : context_(context),
        problem_(context.problem),
        analyser_(problem_, context.team),
        structure_(std::move(structure)) {}

  Inspection atGuess(const Piecewise& x) override {
    Inspection found;
    found.structure = structure_;
    // At a mere guess, a condition can look idle that is not. So all are kept unless there are too many or
    // too few.
    const int count = length(problem_.conditions);
    if (!isRegular() || (!problem_.isLinear() && count <= structure_->freedom() &&
                         count >= problem_.boundedFreedom(structure_->freedom())))
      return found;
    const std::vector<double> floors = floorsAlong(context_, x, Aim::Search);
    analyser_.follow(x, 0, floors);
    found.selection = selectSpread(context_.withFloors(floors), analyser_, *structure_, x, std::nullopt, {},
                                   found.findings);
    return found;
  }

  Inspection along(const Piecewise& x, const Attempt& attempt, const std::vector<int>& preferred) override {
    const double residual = errorMargin * attempt.residual.value_or(0);
    const double error = attempt.errors.empty() ? residual : errorMargin * attempt.error();
    const std::vector<double> floors = floorsAlong(context_, x, Aim::Search);
    analyser_.follow(x, std::min(error, residual), floors);
    Inspection found;
    if (!problem_.model->isLinear()) {
      found = surveyInterval(analyser_, x.mesh().intervals()).inspection;
      if (found.failure) return found;
      structure_ = found.structure;
    }
    found.structure = structure_;
    if (isRegular())
      found.selection = selectSpread(context_.withFloors(floors), analyser_, *structure_, x, error, preferred,
                                     found.findings);
    return found;
  }

 private:
  bool isRegular() const { return structure_ && structure_->regular; }

  const Context& context_;
  const ProblemData& problem_;
  Analyser analyser_;
  std::optional<Structure> structure_;
};

}  // namespace

std::unique_ptr<Inspector> inspectStart(const Context& context) {
  return std::make_unique<StartInspector>(context);
}

std::unique_ptr<Inspector> inspectInterval(const Context& context, std::optional<Structure> structure) {
  return std::make_unique<IntervalInspector>(context, std::move(structure));
}

std::optional<Structure> structureAtGuess(const Context& context) {
  if (context.problem.large) return std::nullopt;
  Analyser analyser(context.problem, context.team);
  std::optional<Piecewise> x;
  if (!context.problem.model->isLinear())
    analyser.follow(x.emplace(coarseGuess(context)), 0, context.floors());
  return typicalStructure(analyser, context.problem.begin, context.problem.end);
}

int indexOf(const std::optional<Structure>& structure, const ProblemData& problem) {
  if (structure && structure->regular) return structure->index();
  return problem.large ? largeIndex : smallIndex;
}

Surveyed surveyInterval(Analyser& analyser, int intervals) {
  const ProblemData& problem = analyser.problem();
  const int samples =
      (problem.size() > wideModel ? wideSamples : surveySamples) + intervals / intervalsPerSample;
  const Survey found = survey(analyser, problem.begin, problem.end, samples);
  Surveyed result{{}, found.singularAt};
  Inspection& inspection = result.inspection;
  inspection.structure = found.structure;
  if (!found.isRegular()) {
    inspection.failure = notRegular(problem.model->isLinear());
    return result;
  }
  inspection.findings.add(*found.structure, problem.begin);
  if (!inspection.findings.closeRankAt) inspection.findings.closeRankAt = found.closeAt;
  if (found.singularAt) inspection.failure = rankChangeAt(*found.singularAt);
  return result;
}

}  // namespace LSCM::Details
