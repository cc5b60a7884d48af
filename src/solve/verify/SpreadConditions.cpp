#include "solve/verify/SpreadConditions.hpp"

#include <set>
#include <stdexcept>

#include "discrete/Transfer.hpp"
#include "solve/setup/FixedMesh.hpp"

namespace LSCM::Details {
namespace {

/// A high order on few intervals finds the family to many digits, which a rank decision needs.
constexpr int familyOrder = 10;
constexpr int firstIntervals = 8;
constexpr int refinement = 4;
/// Independent conditions are believed on an unresolved family from so many intervals on, or from this
/// fraction of the solution's. Dependent ones are doubted for longer.
constexpr int trustedIntervals = 128;
constexpr int solutionFraction = 64;
constexpr int mostIntervals = 512;
/// A dependence counts on a family as accurate as the solution, within these bounds. On the finest mesh the
/// last bound suffices.
constexpr double sharpestFamily = 1e-12;
constexpr double sharpFamily = 1e-10;
constexpr double passableFamily = 1e-8;

/// The structure at this fraction of the interval from a singular end stands for it.
constexpr double nearEnd = 0.2;

/// A mesh that is dense where the given one is.
Mesh resampled(const Mesh& mesh, int intervals, const std::vector<double>& breakpoints) {
  std::vector<double> result{mesh.begin()};
  for (int i = 1; i < intervals; ++i) {
    const double place = static_cast<double>(i) * mesh.intervals() / intervals;
    const auto whole = static_cast<int>(place);
    result.push_back(mesh.points[whole] + (place - whole) * mesh.width(whole));
  }
  result.push_back(mesh.end());
  result.erase(std::unique(result.begin(), result.end()), result.end());
  return withPoints({std::move(result)}, breakpoints, sliverFraction);
}

/// It comes from the block QR, whatever the linear solver of the options.
Family familyOn(const Context& context, int intervals, const std::map<double, Structure>& structures,
                const Piecewise& x, double error) {
  const Options options = context.options.withDefaultScheme();
  const ProblemData equations = withActive(context.problem, {});
  const Context own = context.with(options).with(equations);
  const int degree = familyOrder + structures.begin()->second.index() - 1;
  own.checkSize(intervals, degree, false);
  std::unique_ptr<Collocation> collocation;
  context.team.together([&] {
    collocation =
        own.collocation(std::make_shared<Mesh>(resampled(x.mesh(), intervals, equations.breakpoints)), degree,
                        own.weighting());
  });
  Piecewise along = collocation->zero();
  transfer(x, context.team, along);
  return globalFamily(structures, *collocation, along, error);
}

/// With two singular ends, one solution may be bounded at both, as at an eigenvalue of Legendre's equation.
/// Boundedness then takes one condition less. Returns the problem that says so, if such a solution is found.
std::optional<ProblemData> withSharedMode(const Context& context,
                                          const std::map<double, Structure>& structures, const Piecewise& x) {
  const ProblemData& problem = context.problem;
  const SingularEnd* const first = problem.singularEndAt(problem.begin);
  const SingularEnd* const last = problem.singularEndAt(problem.end);
  if (first == nullptr || last == nullptr || first->unbounded == 0 || last->unbounded == 0)
    return std::nullopt;
  ProblemData wider = problem;
  --wider.singularEnds.back().unbounded;
  const int l = structures.begin()->second.freedom();
  if (wider.boundedFreedom(l) == 0) return std::nullopt;
  const Family family = familyOn(context.with(wider), 2 * firstIntervals, structures, x, 0);
  return family.resolved && family.error < passableFamily ? std::optional(wider) : std::nullopt;
}

std::set<double> timesOf(const ProblemData& problem) {
  std::set<double> times;
  for (const Condition& condition : problem.conditions)
    for (const Reading& reading : condition.readings) times.insert(reading.time);
  if (times.size() != 1 || problem.hasSingularEnd()) times.insert(problem.begin);
  if (times.size() > 1 || problem.hasSingularEnd()) times.insert(problem.end);
  return times;
}

}  // namespace

std::optional<Selection> selectSpread(const Context& context, Analyser& analyser, const Structure& structure,
                                      const Piecewise& x, std::optional<double> error,
                                      const std::vector<int>& preferred, Findings& findings) try {
  const ProblemData& problem = context.problem;
  std::map<double, Structure> structures;
  for (const double t : timesOf(problem)) {
    const std::optional<Structure> own = analyser.forcedAt(
        problem.singularEndAt(t) == nullptr ? t : t + nearEnd * (problem.begin + problem.end - 2 * t),
        structure);
    if (!own || !own->regular) return std::nullopt;
    structures[t] = *own;
  }
  if (const std::optional<ProblemData> wider = withSharedMode(context, structures, x))
    return selectSpread(context.with(*wider), analyser, structure, x, error, preferred, findings);
  ConditionRows rows(problem.conditions, context.team);
  rows.read(x);
  const auto select = [&](const Family& family) {
    return selectConditions(problem, rows, family, preferred);
  };
  if (structures.size() == 1)
    return select(localFamily(structures.begin()->second, structures.begin()->first));

  // No family gives the conditions a higher rank than one whose values at different times are unrelated.
  const Selection atBest = select(unrelatedFamily(problem, structures));
  const int l = problem.boundedFreedom(structure.freedom());
  if (l == 0 || (!error && length(problem.conditions) <= l)) return atBest;
  const int n = x.mesh().intervals();
  const double pathError = error ? std::min(*error, sharpFamily) : -1;
  for (int intervals = std::min(n + 1, firstIntervals);; intervals *= refinement) {
    Family family;
    try {
      family =
          familyOn(context, intervals, structures, x, error && problem.model->isLinear() ? 0 : pathError);
    } catch (const std::length_error&) {
      findings.warnings.emplace_back(
          "There was too little memory to check the conditions at different times against each other.");
      return atBest;
    }
    Selection selection = select(family);
    if (selection.missing.size() < atBest.missing.size() ||
        length(selection.active) + length(selection.missing) < l)
      return atBest;
    const bool lacks = selection.missing.size() > atBest.missing.size();
    if (!error) return lacks ? atBest : selection;
    if (!lacks && (family.resolved || intervals >= std::max(trustedIntervals, n / solutionFraction)))
      return selection;
    if (lacks && family.resolved && family.error <= std::max(sharpestFamily, pathError)) return selection;
    if (lacks && intervals >= std::max(n, mostIntervals))
      return family.resolved && family.error < passableFamily ? selection : atBest;
  }
} catch (const std::domain_error&) {
  if (context.problem.isLinear()) throw;
  return std::nullopt;
}

}  // namespace LSCM::Details
