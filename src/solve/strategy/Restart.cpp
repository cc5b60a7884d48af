#include "solve/strategy/Restart.hpp"

#include <algorithm>

#include "solve/setup/Completion.hpp"
#include "solve/strategy/Fallbacks.hpp"

namespace LSCM::Details {
namespace {

/// The conditions that the start keeps what an impulse keeps.
std::vector<Condition> invariantsOf(const Context& context, const TimeFunction& guess,
                                    const std::vector<double>& values) {
  const ProblemData& problem = context.problem;
  Piecewise x(context.space(1), std::make_shared<Mesh>(Mesh{{problem.begin, problem.end}}), {0, 1});
  Projector(1).fit(guess, x);
  Analyser analyser(problem, context.team, context.floors());
  analyser.follow(x, 0);
  const Matrix g = analyser.impulseInvariants(problem.begin);
  std::vector<Condition> conditions;
  for (int row = 0; row < g.rows(); ++row) {
    std::vector<Reading> readings;
    std::vector<double> factors;
    Extended sum = 0;
    for (const int j : problem.differentiated) {
      readings.push_back({j, problem.begin, false});
      factors.push_back(g(row, j));
      sum += Extended(g(row, j)) * values[j];
    }
    conditions.push_back(linearCondition("what an impulse conserves", readings, factors, sum));
  }
  return conditions;
}

}  // namespace

std::shared_ptr<Start> restartFrom(const Context& context, const Stepper& stepper,
                                   const std::vector<double>& values) {
  ProblemData problem = context.problem;
  problem.begin = stepper.time();
  problem.breakpoints.clear();
  const auto inside = [&problem](double t) { return t > problem.begin && t < problem.end; };
  std::copy_if(stepper.stops().begin(), stepper.stops().end(), std::back_inserter(problem.breakpoints),
               inside);
  const TimeFunction guess = [&values](double /*t*/, double* x) {
    std::copy(values.begin(), values.end(), x);
  };
  problem.conditions = invariantsOf(context.with(problem), guess, values);
  // Where the frozen equations have another freedom than the true ones, the values themselves decide.
  if (length(problem.conditions) != stepper.watch()->freedom()) problem.conditions.clear();
  for (const int j : problem.differentiated)
    problem.conditions.push_back(nominalValue(problem, j, values[j]));
  Stepping stepping = stepper.stepping();
  stepping.initialErrors = stepper.errorsAt(stepper.time());
  return findStart(context.with(problem), guess, stepping);
}

}  // namespace LSCM::Details
