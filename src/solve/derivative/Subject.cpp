#include "solve/derivative/Subject.hpp"

#include <numeric>
#include <stdexcept>

#include "base/Difference.hpp"
#include "base/Text.hpp"
#include "problem/HostSystem.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/switched/Course.hpp"

namespace LSCM::Details {
namespace {

void refuseUnknownJumps(const Switching& switching, bool hasTurns) {
  for (const Event& event : switching.events) {
    if (event.handler)
      throw std::invalid_argument(
          concat("The event \"", event.text,
                 "\" has a handler, whose changes cannot be differentiated. Let a reset make them."));
  }
  for (const Switch& which : switching.switches) {
    if (!hasTurns && !which.continuous && !which.inTime)
      throw std::invalid_argument(concat("The equations jump at the switch in \"", which.text,
                                         "\". Derivatives across a jump whose time can move need an "
                                         "initial-value problem, and steps that the solver chooses."));
  }
}

}  // namespace

Subject::Subject(const ProblemData& solved, const Report& report, std::vector<Turn> itsTurns, Options given,
                 const Team& alone, Meter& itsMeter)
    : stated(solved),
      parameters(solved.parametric->values()),
      problem(withBothForms(posed(solved, false))),
      turns(std::move(itsTurns)),
      options(std::move(given)),
      team(alone),
      meter(itsMeter),
      index(report.index.value_or(1)),
      freedom(report.degreesOfFreedom.value_or(0) + problem.integrals) {
  if (problem.switching) refuseUnknownJumps(*problem.switching, !turns.empty());
  isInitial = allConditionsAt(problem, statedInterval(stated).begin);
  isSparse = report.shifted && isInitial && !problem.backward;
  if (!isSparse) {
    options.method = Method::BlockQr;
    problem = completed(problem, options, team);
    isInitial &= problem.singularEndAt(statedInterval(stated).end) == nullptr;
  }
  if (!turns.empty() && problem.switching->equations) problem.model = problem.switching->equations;
  share = isSparse && problem.host ? problem.host->share()
                                   : std::make_shared<Share>(Share::whole(team, problem.size()));
  options.checkTolerances(problem.size());
  for (const int j : share->places()) floors.push_back(options.floorOf(j));
}

void Subject::hold(const Turn* turn) const {
  if (!problem.switching) return;
  problem.switching->hold(turn != nullptr ? turn->discrete : problem.switching->startValues());
  if (turn != nullptr) turn->mode.hold(*problem.switching);
}

void Local::add(double factor, const Local& other) {
  time += factor * other.time;
  value = sum(std::move(value), other.value, factor);
  slope = sum(std::move(slope), other.slope, factor);
  constants = sum(std::move(constants), other.constants, factor);
}

double product(const Local& a, const Local& b, const Team& team) {
  const auto dot = [](const std::vector<double>& u, const std::vector<double>& v) {
    return std::inner_product(u.begin(), u.end(), v.begin(), 0.0);
  };
  return team.sum(dot(a.value, b.value) + dot(a.slope, b.slope)) + dot(a.constants, b.constants) +
         a.time * b.time;
}

std::pair<std::vector<double>, std::vector<double>> argumentsAt(const Subject& subject, const Local& at) {
  const ProblemData& stated = subject.stated;
  if (stated.host) {
    const Share& share = *subject.problem.host->share();
    return subject.isSparse ? std::pair(at.value, at.slope)
                            : std::pair(share.pick(at.value.data()), share.pick(at.slope.data()));
  }
  std::vector<double> x(at.value.begin(), at.value.begin() + stated.size());
  std::vector<double> dx(at.slope.begin(), at.slope.begin() + stated.size());
  for (int k = 0; k < length(subject.parameters); ++k) {
    const int place = liftedPlace(stated, stated.size() + k);
    x.push_back(place < 0 ? at.constants[k] : at.value[place]);
    dx.push_back(0);
  }
  return {x, dx};
}

Local stateOf(const Piecewise& x, double t, int constants) {
  Local state(x.space().unknowns(), constants);
  const int interval = x.mesh().find(t);
  x.evaluate(interval, static_cast<double>(x.mesh().place(interval, t)), state.value.data(),
             state.slope.data());
  return state;
}

Local motionOf(const Piecewise& x, double t, int constants) {
  Local motion = stateOf(x, t, constants);
  const int interval = x.mesh().find(t);
  const auto place = static_cast<double>(x.mesh().place(interval, t));
  const auto slopesAfter = [&](double time) {
    std::vector<double> values(motion.value.size());
    std::vector<double> slopes(values.size());
    x.evaluate(interval, place + time / x.mesh().width(interval), values.data(), slopes.data());
    return slopes;
  };
  motion.time = 1;
  motion.value =
      std::exchange(motion.slope, slopeAtZero(slopesAfter, differenceStep * x.mesh().width(interval)));
  return motion;
}

}  // namespace LSCM::Details
