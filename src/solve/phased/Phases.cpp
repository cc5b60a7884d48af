#include "solve/phased/Phases.hpp"

#include <algorithm>
#include <cmath>

#include "solve/switched/Settling.hpp"

namespace LSCM::Details {
namespace {

/// The times at which a phase has to begin.
std::vector<double> fixedTimes(const ProblemData& problem) {
  std::vector<double> times = problem.breakpoints;
  for (const Condition& condition : problem.conditions) {
    for (const Reading& reading : condition.readings) {
      if (reading.time > problem.begin && reading.time < problem.end) times.push_back(reading.time);
    }
  }
  std::sort(times.begin(), times.end());
  return times;
}

/// A phase that the errors do not tell from none merges with the next. Fixed times prevail.
void append(Phases& phases, Phase phase, double unresolved, double span) {
  Phase& last = phases.back();
  const double least = last.cause || phase.cause ? unresolved : sameInstant(phase.begin, span);
  if (phase.begin - last.begin > least) return phases.push_back(std::move(phase));
  last.cause && !phase.cause ? void(last = std::move(phase)) : void(last.mode = std::move(phase.mode));
  if (last.cause && phases[phases.size() - 2].mode.values == last.mode.values) phases.pop_back();
}

}  // namespace

std::optional<Phases> readPhases(const Course& course, const Steps& function, long long most) {
  const ProblemData& problem = course.problem;
  const Switching& switching = *course.switching;
  const double tolerance = course.options.relativeTolerance;
  const double unresolved =
      sameInstant(problem.end, problem.span()) + std::min(tolerance, std::sqrt(epsilon)) * problem.span();
  const Probes start(function.front(), {problem.begin});
  Mode mode = modeAt(switching, problem.begin, start.x, start.dx);
  Phases phases{{problem.begin, mode, std::nullopt}};
  const std::vector<double> fixed = fixedTimes(problem);
  auto next = fixed.begin();
  const auto passFixed = [&](double t) {
    for (; next != fixed.end() && *next <= t; ++next)
      append(phases, {*next, mode, std::nullopt}, unresolved, problem.span());
  };

  Crossings crossings{Gauges(course, {})};
  const auto watch = [&](int k, double slack) {
    crossings.watch(k, cellOf(switching.switches[k], mode.values[k]), slack);
  };
  for (int k = 0; k < course.switches(); ++k) watch(k, 0);
  long long changes = 0;
  for (const Step& step : function) {
    const Stride stride{step, std::nullopt, course.floors};
    crossings.follow(stride, problem.span(), tolerance);
    double from = step.begin;
    while (const std::optional<Crossing> crossing = crossings.firstAfter(from)) {
      passFixed(from = crossing->t);
      mode = modeAfter(course, mode, crossing->exits);
      Phase phase{from, mode, crossing->exits[0].row, crossing->exits[0].level};
      for (const Exit& exit : crossing->exits) {
        if (!isDefined(switching.switches[exit.row], mode.values[exit.row])) return std::nullopt;
        if (switching.switches[exit.row].inTime) phase.cause.reset();
        watch(exit.row, exit.jumps ? 0 : std::abs(exit.value - exit.level) + exit.band);
      }
      mode.hold(switching);
      if (problem.end - from > (phase.cause ? unresolved : sameInstant(from, problem.span())))
        append(phases, std::move(phase), unresolved, problem.span());
      if (length(phases) > most || ++changes > (most + 1) * (course.switches() + 1)) return std::nullopt;
    }
  }
  passFixed(problem.end);
  return length(phases) <= most ? std::optional(phases) : std::nullopt;
}

bool areAlike(const Phases& a, const Phases& b, double time) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [time](const Phase& p, const Phase& q) {
    return p.mode.values == q.mode.values && std::abs(p.begin - q.begin) <= time;
  });
}

}  // namespace LSCM::Details
