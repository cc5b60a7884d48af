#include "solve/strategy/Analyze.hpp"

#include <stdexcept>

#include "base/Text.hpp"
#include "solve/strategy/NearestStart.hpp"
#include "solve/strategy/Repair.hpp"
#include "solve/strategy/Strategy.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// The derivatives of the initial values are wanted too, so the first step keeps a wide margin.
constexpr double analysisFraction = 1e-4;

/// Expresses the freedom in the unknowns that the selection offers first.
void describeFreedom(const ProblemData& problem, const Structure& structure, const Team& team,
                     StartAnalysis& analysis) {
  const ProblemData bare = withActive(problem, {});
  const std::vector<Reading> offers =
      selectConditions(bare, ConditionRows(bare.conditions, team), localFamily(structure, problem.begin), {})
          .missing;
  const int l = structure.freedom();
  ExtendedMatrix values(problem.size(), l);
  for (int j = 0; j < problem.size(); ++j) {
    bool varies = false;
    for (int s = 0; s < l; ++s) {
      if (!structure.values(j, s).isSignificant()) continue;
      values(j, s) = structure.values(j, s).value();
      varies = true;
    }
    if (!varies) analysis.determined.push_back(problem.names[j]);
  }
  ExtendedMatrix chosen(l, l);
  for (int i = 0; i < l; ++i) {
    const int unknown = length(offers) == l ? offers[i].unknown : structure.free[i];
    analysis.prescribable.push_back(problem.names[unknown]);
    for (int s = 0; s < l; ++s) chosen(i, s) = values(unknown, s);
  }
  if (l > 0) values = values * inverse(chosen);
  for (int s = 0; s < l; ++s) analysis.freedom.emplace_back(&values(0, s), &values(0, s) + problem.size());
}

StartAnalysis analyzeAlone(const Context& context, const TimeFunction& guess, int index) {
  const ProblemData& problem = context.problem;
  StartAnalysis analysis;
  Attempt& attempt = analysis.attempt;
  Surveyed surveyed;
  if (problem.model->isLinear()) {
    Analyser analyser(problem, context.team);
    surveyed = surveyInterval(analyser, 0);
    attempt.findings = surveyed.inspection.findings;
    if (surveyed.inspection.structure && !surveyed.inspection.structure->regular) {
      attempt.verdict = *surveyed.inspection.failure;
      return analysis;
    }
  }
  Stepping stepping = steppingFor(context, index, analysisFraction);
  stepping.estimates = false;
  stepping.arithmetic.raise();
  const std::shared_ptr<Start> start = findStart(context, guess, stepping);
  attempt.findings.add(start->verified.attempt.findings);
  attempt.verdict = start->verified.attempt.verdict;
  if (!start->verified.attempt.x) return analysis;

  stepping.index = start->stepper->stepping().index;
  stepping.degree = start->stepper->stepping().degree;
  Verified nearest = nearestStart(context, guess, std::move(start->verified), stepping);
  describeFreedom(problem, *nearest.inspection.structure, context.team, analysis);
  attempt.x = std::move(nearest.attempt.x);
  const std::vector<Reading>& missing = nearest.inspection.selection->missing;
  attempt.verdict.message =
      concat("The equations are regular. ",
             missing.empty() ? "The start needs no further condition."
                             : concat("The start leaves ", counted(length(missing), "value"),
                                      " open, such as ", describe(problem, missing), "."));
  if (surveyed.singularAt) attempt.verdict = rankChangeAt(*surveyed.singularAt);
  return analysis;
}

}  // namespace

StartAnalysis analyzeStart(const Context& context) {
  if (context.problem.large)
    throw std::length_error(
        concat("The analysis is dense, and ", context.problem.size(),
               " unknowns are too many. Ask for it anyway with Linear Solver = Block QR."));
  const ProblemData start = atStart(context.problem);
  Options options = context.options.withDefaultScheme();
  options.checks = true;
  context.checkSize(1, 1, false);
  const int index = indexOf(structureAtGuess(context), start);
  const TimeFunction guess = guessNearStart(context);
  StartAnalysis analysis;
  try {
    context.team.together(
        [&] { analysis = analyzeAlone(context.with(start).with(options).alone(), guess, index); });
  } catch (const TimeIsUp&) {
    analysis.attempt.verdict = outOfTime(options, std::nullopt);
  }
  return analysis;
}

}  // namespace LSCM::Details
