#include "solve/strategy/Impulse.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "analysis/Analyser.hpp"
#include "discrete/Transfer.hpp"

namespace LSCM::Details {

Matrix impulseInvariants(const Context& context, const std::vector<double>& at) {
  const ProblemData& problem = context.problem;
  Piecewise x(context.space(1), std::make_shared<Mesh>(Mesh{{problem.begin, problem.end}}), {0, 1});
  Projector(1).fit(constantGuess(at), x);
  Analyser analyser(problem, context.team);
  analyser.follow(x, 0, context.floors());
  return analyser.impulseInvariants(problem.begin);
}

std::vector<Condition> conserving(const ProblemData& problem, const Matrix& g,
                                  const std::vector<double>& values) {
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

TimeFunction constantGuess(std::vector<double> values) {
  return
      [values = std::move(values)](double /*t*/, double* x) { std::copy(values.begin(), values.end(), x); };
}

}  // namespace LSCM::Details
