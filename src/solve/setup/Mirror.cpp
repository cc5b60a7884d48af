#include "solve/setup/Mirror.hpp"

#include <algorithm>
#include <cstdlib>

#include "problem/Stretch.hpp"
#include "problem/Switching.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {
namespace {

std::vector<double> negated(std::vector<double> values) {
  for (double& value : values) value = 0 - value;
  return values;
}

std::vector<double> mirroredTimes(const std::vector<double>& times) {
  return negated({times.rbegin(), times.rend()});
}

Condition mirrored(const Condition& condition) {
  Condition result = condition;
  for (Reading& reading : result.readings) reading.time = 0 - reading.time;
  result.evaluate = [condition](const Extended* values, double* gradient) {
    std::vector<Extended> own(values, values + condition.readings.size());
    for (int i = 0; i < length(own); ++i) own[i] *= condition.readings[i].derivative ? -1 : 1;
    const Extended misfit = condition.evaluate(own.data(), gradient);
    for (int i = 0; i < length(own); ++i) gradient[i] *= condition.readings[i].derivative ? -1 : 1;
    return misfit;
  };
  return result;
}

void mirrorGuesses(ProblemData& problem, const Team& team) {
  const auto stated = std::make_shared<const ProblemData>(problem);
  const auto all =
      std::make_shared<const TimeFunction>(guessBetween(*stated, team, problem.begin, problem.end));
  for (int j = 0; j < problem.size(); ++j) {
    Guess& guess = problem.guesses[j];
    if (guess.function) {
      guess.function = [own = guess.function](double t) { return own(0 - t); };
    } else if (std::exchange(guess.solution, nullptr)) {
      guess.function =
          guessOf([stated, all](double t, double* x) { (*all)(0 - t, x); }, j, problem.size()).function;
    }
  }
}

}  // namespace

bool marchesBackward(const ProblemData& problem, const Options& options) {
  if (problem.host || options.fixesMesh()) return false;
  return allConditionsAt(problem, problem.end) && (problem.backward || !isInitialValueProblem(problem));
}

ProblemData mirrored(const ProblemData& problem, const Team& team) {
  ProblemData result = problem;
  mirrorGuesses(result, team);
  result.mirrored = true;
  result.begin = 0 - problem.end;
  result.end = 0 - problem.begin;
  result.breakpoints = mirroredTimes(problem.breakpoints);
  result.model = mirroredModel(problem.model, problem.size(), problem.size());
  for (Equations& added : result.surplus)
    added.model = mirroredModel(added.model, problem.size(), length(added.names));
  if (problem.switching)
    result.switching = std::make_shared<Switching>(mirrored(*problem.switching, problem.size()));
  for (Condition& condition : result.conditions) condition = mirrored(condition);
  return result;
}

Piecewise mirrored(const Piecewise& x) {
  const Space& space = x.space();
  const int n = x.mesh().intervals();
  Piecewise result(x.sharedSpace(), std::make_shared<Mesh>(Mesh{mirroredTimes(x.mesh().points.all())}),
                   {0, n});
  for (int i = 0; i < n; ++i) {
    const double* const from = x.on(n - 1 - i);
    double* const to = result.on(i);
    for (int j = 0; j < space.unknowns(); ++j) {
      // P_l is as even or odd about the middle as l, and its integral is the opposite.
      for (int l = space.lowest(j); l < space.degree(); ++l)
        to[space.column(j, l)] = ((l + space.lowest(j)) % 2 == 0 ? 1 : -1) * from[space.column(j, l)];
      if (!space.isDifferentiated(j)) continue;
      to[space.left(j)] = from[space.right(j)];
      to[space.right(j)] = from[space.left(j)];
    }
  }
  return result;
}

State inUsersTime(const ProblemData& problem, State state) {
  if (problem.mirrored) state = {problem.shown(state.t), state.x, negated(state.dx)};
  return state;
}

Timeline inUsersTime(const ProblemData& problem, Timeline timeline) {
  if (!problem.mirrored) return timeline;
  // A row then holds up to its time.
  timeline.times.erase(timeline.times.begin());
  timeline.times.push_back(infinity);
  std::reverse(timeline.rows.begin(), timeline.rows.end());
  return {mirroredTimes(timeline.times), std::move(timeline.rows)};
}

std::string inUsersTime(const ProblemData& problem, const std::string& text) {
  if (!problem.mirrored) return text;
  const std::string mark = " t = ";
  std::string result;
  bool quoted = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool isTime = !quoted && i >= mark.size() && text.compare(i - mark.size(), mark.size(), mark) == 0;
    if (isTime && text[i] == '-') continue;
    if (isTime && std::strtod(&text[i], nullptr) > 0) result += '-';
    quoted ^= text[i] == '"';
    result += text[i];
  }
  return result;
}

}  // namespace LSCM::Details
