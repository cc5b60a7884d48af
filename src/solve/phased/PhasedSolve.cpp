#include "solve/phased/PhasedSolve.hpp"

#include <algorithm>
#include <cmath>

#include "solve/estimate/GlobalError.hpp"
#include "solve/phased/Stack.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/strategy/Routing.hpp"
#include "solve/switched/Ledger.hpp"

namespace LSCM::Details {
namespace {

/// The phases side by side make a dense block, whose cost grows with the cube of this many unknowns.
constexpr int mostStacked = 100;
/// A smooth problem that needs more intervals than this has the wrong phases.
constexpr int mostStackedIntervals = 500;
/// The errors of the times add to the others, so the stack is solved to this fraction of the tolerance.
constexpr double stackFraction = 0.1;
/// An order that is right up to a phase or two settles in a few rounds.
constexpr int mostRounds = 12;
/// A guess is read on so many intervals of this degree.
constexpr int guessIntervals = 32;
constexpr int guessDegree = 6;
/// A solve with the branches as they are written only has to show the order.
constexpr double pilotTolerance = 1e-2;
constexpr int pilotIntervals = 200;

constexpr const char* notLocated =
    "The times of the switches were not found, so the mesh was refined around them instead. A branch that is "
    "taken only briefly may have been missed; a \"Maximum Step\" below its length guards against that.";

Steps stepsOf(const Piecewise& x) {
  Steps steps;
  for (int i = 0; i < x.mesh().intervals(); ++i) steps.push_back(stepOn(x, i));
  return steps;
}

class PhasedSolve {
 public:
  explicit PhasedSolve(const Context& context)
      : context_(context),
        stated_(completed(context.problem, context.options, context.team)),
        course_(context, false) {}

  Attempt solve(ProblemData& problem) {
    const Steps guess = fittedGuess();
    const std::vector<Switch>& switches = course_.switching->switches;
    const auto isInTime = [](const Switch& which) { return which.inTime; };
    const bool onlyInTime = std::all_of(switches.begin(), switches.end(), isInTime);
    if (!onlyInTime && stated_.surplus.empty()) {
      if (std::optional<Attempt> found = iterate(guess)) return std::move(*found);
    }
    const bool hasTimes = addTimes(problem, guess);
    if (!onlyInTime && stated_.surplus.empty() && !context_.meter.isLate()) {
      if (std::optional<Attempt> found = afterPilot(problem)) return std::move(*found);
    }
    Attempt attempt = solveByAnyRoute(context_, problem, {});
    if (attempt.x && !(onlyInTime && hasTimes)) attempt.findings.warnings.emplace_back(notLocated);
    return attempt;
  }

 private:
  Steps fittedGuess() const {
    const auto mesh = std::make_shared<Mesh>();
    for (int i = 0; i < guessIntervals; ++i)
      mesh->points.push_back(stated_.begin + stated_.span() * i / guessIntervals);
    mesh->points.push_back(stated_.end);
    Piecewise x(context_.with(stated_).space(guessDegree), mesh, {0, guessIntervals});
    const TimeFunction guess = guessBetween(stated_, context_.team, stated_.begin, stated_.end);
    context_.team.together([&] { Projector(guessDegree).fit(guess, x); });
    return stepsOf(x);
  }

  std::optional<Phases> read(const Steps& function, long long most) const {
    std::optional<Phases> phases;
    context_.team.together([&] { phases = readPhases(course_, function, most); });
    return phases;
  }

  /// Makes the switches in time breakpoints. Returns false if there are too many.
  bool addTimes(ProblemData& problem, const Steps& guess) const {
    const std::optional<Phases> phases = read(guess, context_.options.mostIntervals);
    if (!phases) return false;
    std::vector<double>& breaks = problem.breakpoints;
    for (std::size_t p = 1; p < phases->size(); ++p) {
      const Phase& phase = (*phases)[p];
      if (!phase.cause && phase.mode.values != (*phases)[p - 1].mode.values) breaks.push_back(phase.begin);
    }
    std::sort(breaks.begin(), breaks.end());
    breaks.erase(std::unique(breaks.begin(), breaks.end()), breaks.end());
    return true;
  }

  /// The solution is whole on every rank.
  Attempt solveWhole(ProblemData problem, const Options& options) const {
    problem.switching = nullptr;
    Attempt attempt = solveByAnyRoute(context_.with(problem).with(options), problem, {});
    if (attempt.x) attempt.x = gathered(*attempt.x, context_.team);
    if (attempt.x && attempt.x->mesh().end() < problem.end) attempt.x.reset();
    attempt.findings.warn(problem.warnings);
    return attempt;
  }

  std::optional<Attempt> afterPilot(const ProblemData& problem) {
    Options loose =
        context_.options.withTolerance(std::max(pilotTolerance, context_.options.relativeTolerance));
    loose.mostIntervals = std::min(loose.mostIntervals, pilotIntervals + length(problem.breakpoints));
    loose.longestStep = infinity;
    loose.checks = false;
    const Attempt pilot = solveWhole(problem, loose);
    return pilot.x ? iterate(stepsOf(*pilot.x)) : std::nullopt;
  }

  std::optional<Attempt> iterate(Steps function) {
    const int most = std::max(mostStacked / stated_.size(), 1);
    // Where a function only touches its level, the time has half the digits.
    const double sameTime = std::sqrt(context_.options.relativeTolerance) * stated_.span();
    std::optional<Phases> phases = read(function, most);
    for (int round = 0; round < mostRounds && phases && !context_.meter.isLate(); ++round) {
      const auto isRepeated = [&](const Phases& earlier) { return areAlike(earlier, *phases, 0); };
      if (std::any_of(tried_.begin(), tried_.end(), isRepeated)) break;
      tried_.push_back(*phases);
      const TimeFunction guess = asGuess(joinedAcrossModes(function.begin(), function.end()));
      Attempt attempt =
          phases->size() == 1 ? solveInOneMode(*phases, guess, round > 0) : solveStacked(*phases, guess);
      if (!attempt.x) break;
      function = stepsOf(*attempt.x);
      const Phases solved = *std::exchange(phases, read(function, most));
      const Status status = attempt.verdict.status;
      if (phases && areAlike(solved, *phases, sameTime))
        return isUsable(status) ? std::optional(attempt) : std::nullopt;
    }
    return std::nullopt;
  }

  ProblemData frozen() const {
    ProblemData problem = context_.problem;
    problem.model = course_.switching->equations;
    problem.differentiated = stated_.differentiated;
    problem.knowsDifferentiated = true;
    return problem;
  }

  Attempt solveInOneMode(const Phases& phases, const TimeFunction& guess, bool replacesGuess) const {
    ProblemData problem = frozen();
    for (int j = 0; j < problem.size() && replacesGuess; ++j)
      problem.guesses[j] = guessOf(guess, j, problem.size());
    phases[0].mode.hold(*course_.switching);
    return solveWhole(std::move(problem), context_.options);
  }

  /// The phases get the times found.
  Attempt solveStacked(Phases& phases, const TimeFunction& guess) const {
    const Stack stack(frozen(), course_.switching, phases);
    const Options& options = context_.options;
    Options own = stack.optionsFor(options.withTolerance(stackFraction * options.relativeTolerance));
    if (std::isinf(own.longestStep)) own.mostIntervals = std::min(own.mostIntervals, mostStackedIntervals);
    const Attempt whole = solveWhole(stack.stacked(guess), own);
    if (!whole.x || whole.errors.empty()) return Attempt(whole.verdict);
    phases = stack.phasesOf(*whole.x);
    const Steps steps = stack.unstacked(*whole.x);

    Attempt attempt(whole.verdict);
    attempt.x = joinedAcrossModes(steps.begin(), steps.end());
    attempt.residual = whole.residual;
    attempt.findings.warnings = options.warnings;
    attempt.findings.index = whole.findings.index;
    const auto isStated = [this](int condition) { return condition < length(stated_.conditions); };
    attempt.findings.freedom =
        static_cast<int>(std::count_if(whole.active.begin(), whole.active.end(), isStated));
    attempt.errors = stack.errorsOf(*whole.x, whole.errors, course_.floors);
    const auto place =
        std::max_element(attempt.errors.begin(), attempt.errors.end()) - attempt.errors.begin();
    attempt.largestError = largest(attempt.errors);
    attempt.errors.pop_back();
    if (isUsable(whole.verdict.status)) {
      attempt.verdict =
          judgeError(options, *attempt.largestError,
                     place < stated_.size() ? stated_.names[place] : "the time of a switch",
                     "The solution is sensitive to the times of its switches, or not smooth between them.");
    }
    return attempt;
  }

  const Context& context_;
  ProblemData stated_;
  Course course_;
  std::vector<Phases> tried_;
};

}  // namespace

Attempt solvePhased(const Context& context, ProblemData& problem) {
  return PhasedSolve(context).solve(problem);
}

}  // namespace LSCM::Details
