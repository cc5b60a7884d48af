#include "solve/checks/Conditioning.hpp"

#include <set>
#include <stdexcept>

#include "analysis/Survey.hpp"
#include "discrete/Transfer.hpp"
#include "solve/Start.hpp"

namespace LSCM::Details {
namespace {

/// A mesh that is dense where the given one is.
Mesh resampled(const Mesh& mesh, int intervals, const std::vector<double>& breakpoints) {
  Mesh result{{mesh.begin()}};
  for (int i = 1; i < intervals; ++i) {
    const double place = static_cast<double>(i) * mesh.intervals() / intervals;
    const auto whole = static_cast<int>(place);
    result.points.push_back(mesh.points[whole] + (place - whole) * mesh.width(whole));
  }
  result.points.push_back(mesh.end());
  result.points.erase(std::unique(result.points.begin(), result.points.end()), result.points.end());
  return withPoints(result, breakpoints, 0.25);
}

Family familyOn(const Context& context, int intervals, const std::map<double, Structure>& structures,
                const Piecewise& x, double error) {
  const Options options = context.options.plain();
  ProblemData equations = context.problem;
  equations.conditions.clear();
  const Context plain = context.with(options).with(equations);
  const int degree = 9 + structures.begin()->second.index();
  plain.checkSize(intervals, degree, false);
  std::unique_ptr<Collocation> collocation;
  context.team.together([&] {
    collocation =
        plain.collocation(std::make_shared<Mesh>(resampled(x.mesh(), intervals, equations.breakpoints)),
                          degree, plain.weighting());
  });
  Piecewise along = collocation->zero();
  transfer(x, context.team, along);
  return globalFamily(structures, *collocation, along, error);
}

}  // namespace

Piecewise coarseGuess(const Context& context) {
  const ProblemData& problem = context.problem;
  const auto mesh = std::make_shared<Mesh>(
      withPoints(uniformMesh(problem.begin, problem.end, 4), problem.breakpoints, 0.25));
  Piecewise x(context.space(6), mesh, shareOf(mesh->intervals(), context.team.rank(), context.team.size()));
  setGuess(context, x);
  return x;
}

std::optional<Structure> structureAtGuess(const Context& context) {
  if (context.problem.large) return std::nullopt;
  Analyser analyser(context.problem, context.team, context.floors());
  std::optional<Piecewise> x;
  if (!context.problem.model->isLinear()) analyser.follow(x.emplace(coarseGuess(context)), 0);
  return typicalStructure(analyser, context.problem.begin, context.problem.end);
}

int indexOf(const std::optional<Structure>& structure) {
  return structure && structure->regular ? structure->index() : 3;
}

ProblemData conditioned(const ProblemData& problem, const Selection& selection, const Piecewise& x,
                        const Team& team) {
  ProblemData result = problem;
  result.conditions.clear();
  for (const Reading& reading : selection.missing)
    result.conditions.push_back(linearCondition("", {reading}, {1}, 0));
  ConditionRows rows(result.conditions, team);
  rows.read(x);
  for (int i = 0; i < length(selection.missing); ++i)
    result.conditions[i] =
        linearCondition("a value of the guess", {selection.missing[i]}, {1}, rows.value(i, 0));
  for (const int i : selection.active) result.conditions.push_back(problem.conditions[i]);
  return result;
}

std::optional<Selection> assess(const Context& context, Analyser& analyser, const Structure& structure,
                                const Piecewise& x, double error, const std::vector<int>& preferred,
                                bool quick) try {
  const ProblemData& problem = context.problem;
  std::set<double> times;
  for (const Condition& condition : problem.conditions)
    for (const Reading& reading : condition.readings) times.insert(reading.time);
  if (times.size() != 1) times.insert(problem.begin);
  if (times.size() > 1) times.insert(problem.end);
  std::map<double, Structure> structures;
  for (const double t : times) {
    const std::optional<Structure> own = analyser.forcedAt(t, structure);
    if (!own || !own->regular) return std::nullopt;
    structures[t] = *own;
  }
  ConditionRows rows(problem.conditions, context.team);
  rows.read(x);
  const auto select = [&](const Family& family) {
    return selectConditions(problem, rows, family, preferred);
  };
  if (times.size() == 1) return select(localFamily(structures.begin()->second, *times.begin()));

  // No family gives the conditions a higher rank than one whose values at different times are unrelated.
  const Selection atBest = select(unrelatedFamily(structures));
  const int l = structure.freedom();
  if (l == 0 || (quick && length(problem.conditions) <= l)) return atBest;
  const int n = x.mesh().intervals();
  for (int intervals = std::min(n + 1, 8);; intervals *= 4) {
    Family family;
    try {
      family = familyOn(context, intervals, structures, x,
                        quick                       ? -1
                        : problem.model->isLinear() ? 0
                                                    : std::min(error, 1e-10));
    } catch (const std::length_error&) {
      context.report.warnings.emplace_back(
          "There was too little memory to check the conditions at different times against each other.");
      return atBest;
    }
    Selection selection = select(family);
    const bool lacks = selection.missing.size() > atBest.missing.size();
    if (quick) return lacks ? atBest : selection;
    if (!lacks && (family.resolved || intervals >= std::max(128, n / 64))) return selection;
    if (lacks && family.resolved && family.error <= std::max(1e-12, std::min(error, 1e-10))) return selection;
    if (lacks && intervals >= std::max(n, 512))
      return family.resolved && family.error < 1e-8 ? selection : atBest;
  }
} catch (const std::domain_error&) {
  if (context.problem.isLinear()) throw;
  return std::nullopt;
}

}  // namespace LSCM::Details
