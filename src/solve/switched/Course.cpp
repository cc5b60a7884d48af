#include "solve/switched/Course.hpp"

#include <algorithm>

#include "problem/Application.hpp"
#include "problem/Literal.hpp"
#include "problem/Mode.hpp"
#include "solve/setup/Guess.hpp"
#include "solve/setup/SquareSystems.hpp"

namespace LSCM::Details {
namespace {

/// Each switch costs a new start. So many kinks, as the limiters of a grid have, are left to the control of
/// the steps.
constexpr int mostKinksAlone = 64;

}  // namespace

Course::Course(const Context& context, bool throughShifted)
    : problem(throughShifted ? context.problem : gathered(context.problem)),
      switching(std::exchange(problem.switching, nullptr)),
      options(context.options),
      team(context.team),
      meter(context.meter),
      shifted(throughShifted),
      share(problem.host && shifted ? problem.host->share()
                                    : std::make_shared<Share>(Share::whole(team, problem.size()))) {
  options.checkTolerances(problem.size());
  for (const int j : share->places()) floors.push_back(options.floorOf(j));
  if (problem.application) {
    const auto whole = std::make_shared<Switching>(*switching);
    for (Event& event : whole->events) event = onAllUnknowns(event, problem.host->share());
    switching = whole;
  }
  switching->hold(switching->startValues());
  if (!problem.host) {
    if (switching->equations) problem.model = switching->equations;
    const TimeFunction guesses = guessBetween(problem, team, problem.begin, problem.begin);
    guess.resize(problem.size());
    meter.peers().together([&] {
      guesses(problem.begin, guess.data());
      modeAt(*switching, problem.begin, guess, std::vector<double>(guess.size())).hold(*switching);
    });
    // A start that is tried in several modes must not ask other ranks for its guess.
    for (int j = 0; j < problem.size(); ++j) {
      if (std::exchange(problem.guesses[j].solution, nullptr)) problem.guesses[j].value = guess[j];
    }
  }
  problem = squareSystems(problem, team)[0];
}

std::string Course::nameOf(int place) const {
  return problem.host ? problem.host->nameOf(place) : problem.names[place];
}

bool isSwitched(const ProblemData& problem) {
  if (!problem.switching) return false;
  const Switching& switching = *problem.switching;
  const std::vector<Switch>& list = switching.switches;
  const auto isKink = [](const Switch& which) { return which.continuous && !which.inTime; };
  const bool onlyKinks = length(list) > mostKinksAlone && std::all_of(list.begin(), list.end(), isKink);
  return !switching.events.empty() || (!list.empty() && !onlyKinks);
}

ProblemData withBothForms(ProblemData problem) {
  if (!problem.switching) return problem;
  problem.switching->hold(problem.switching->startValues());
  if (problem.switching->equations || problem.switching->switches.empty()) return problem;
  const auto both = std::make_shared<Switching>(*problem.switching);
  both->equations = problem.model;
  // Its equations set the switches as they go.
  problem.isThreadSafe = false;
  problem.model = literalModel(both->equations, problem.size(), both);
  problem.switching = both;
  return problem;
}

}  // namespace LSCM::Details
