#include "solve/step/HiddenSwitches.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "problem/Tangent.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A jump keeps its height, within this factor, while the line is halved so often. It is larger than this
/// fraction of its equation's terms.
constexpr double sameHeight = 2;
constexpr int halvings = 8;
constexpr double leastHeight = 1e-10;
/// Of every so many steps, the last few are examined if the pace is hopeless. A run that merely closes in on
/// one switch after another gets away from each within a few steps.
constexpr int stepsPerRound = 256;
constexpr int examinedSteps = 32;
constexpr int chatteringSteps = 30;
/// Steps zigzag within so many of their errors of a switch.
constexpr double reachInErrors = 100;

bool keepsHeight(const Context& context, const State& from, const State& to) {
  const ProblemData& problem = context.problem;
  const int m = problem.size();
  const std::optional<Tangent> tangent = tangentAt(*problem.model, m, from.t, from.x, from.dx);
  if (!tangent) return false;
  const Values floors = context.floors();
  const auto residualAt = [&](double s) {
    const double t = from.t + s * (to.t - from.t);
    Values x = from.x;
    for (const int j : problem.differentiated) x[j] += s * (to.x[j] - x[j]);
    Values f(m);
    problem.model->residual({1, &t, x.data(), from.dx.data()}, f.data());
    return f;
  };
  Values low = residualAt(0);
  Values high = residualAt(1);
  Values terms(m);
  for (int e = 0; e < m; ++e) {
    terms[e] = std::abs(low[e]) + std::abs(high[e]);
    for (int j = 0; j < m; ++j)
      terms[e] += std::abs(tangent->byValue(j, e)) * (std::abs(from.x[j]) + floors[j]) +
                  std::abs(tangent->bySlope(j, e) * from.dx[j]);
  }
  const auto rise = [&](const Values& a, const Values& b) {
    double most = 0;
    for (int e = 0; e < m; ++e) most = std::max(most, std::abs(a[e] - b[e]) / terms[e]);
    return most;
  };
  const double whole = rise(low, high);
  double left = 0;
  for (int level = 1; level <= halvings; ++level) {
    const double half = std::ldexp(1.0, -level);
    Values middle = residualAt(left + half);
    const bool inFirst = rise(low, middle) > rise(middle, high);
    (inFirst ? high : low) = std::move(middle);
    left += inFirst ? 0 : half;
  }
  const double height = rise(low, high);
  return height > leastHeight && height < sameHeight * whole && whole < sameHeight * height;
}

}  // namespace

bool jumpsBetween(const Context& context, const State& from, const State& to) try {
  return !context.problem.large && keepsHeight(context, from, to);
} catch (const std::domain_error&) {
  return false;
}

State stateOn(const Step& step, double t) {
  State state{t, Values(step.space->unknowns()), Values(step.space->unknowns())};
  step.evaluate(t, state.x.data(), state.dx.data());
  return state;
}

bool switchesApart(const Context& context, const Step& step, const Step& reference) {
  const State first = stateOn(step, step.begin);
  const State last = stateOn(step, step.end);
  return !jumpsBetween(context, first, last) &&
         (jumpsBetween(context, first, stateOn(reference, step.begin)) ||
          jumpsBetween(context, last, stateOn(reference, step.end)));
}

bool liesOnSwitch(const Context& context, const Step& step, double error) {
  State from = stateOn(step, step.begin);
  State to = stateOn(step, step.end);
  const Values floors = context.floors();
  for (const int j : context.problem.differentiated) {
    const double reach =
        std::copysign(reachInErrors * error * (std::abs(to.x[j]) + floors[j]), to.x[j] - from.x[j]);
    from.x[j] -= reach;
    to.x[j] += reach;
  }
  return jumpsBetween(context, from, to);
}

Verdict stuckOnSwitch(double t) {
  return {Status::Singular,
          concat("At t = ", t,
                 " the equations jump, and no steps get away from there, as where the solution slides along "
                 "a switch that "
                 "the residual hides. State it with Problem::addSwitch. The part before is returned.")};
}

std::optional<Verdict> Chatter::see(const Context& context, const Step& step, double tolerance) {
  if (steps_++ == 0) since_ = step.begin;
  const bool hopeless = (step.end - since_) * context.options.mostIntervals < steps_ * context.problem.span();
  if (hopeless && steps_ > stepsPerRound - examinedSteps && liesOnSwitch(context, step, tolerance)) ++jumps_;
  if (steps_ < stepsPerRound) return std::nullopt;
  steps_ = 0;
  return std::exchange(jumps_, 0) < chatteringSteps ? std::nullopt : std::optional(stuckOnSwitch(since_));
}

}  // namespace LSCM::Details
