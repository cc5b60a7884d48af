#include "solve/strategy/Repair.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "discrete/Transfer.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/strategy/Fallbacks.hpp"
#include "solve/strategy/Impulse.hpp"
#include "solve/verify/Misses.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// No estimate counts the errors of the repaired values, so they stay far below the tolerance.
constexpr double repairFraction = 1e-4;
/// The invariants count as kept within this fraction of the tolerance, which the steps' errors allow.
constexpr double keptFraction = 1e-2;
/// Each round gains a factor of about the jump times the curvature of the constraints: 1/2 still converges.
constexpr int mostRounds = 30;
/// An entry of G below this fraction of the largest in its row is a rounding error.
constexpr double negligibleEntry = 1e-9;

bool isNominal(const Condition& condition) { return condition.nominal; }

/// The user's conditions that replace an entry of the initial vector.
std::vector<Condition> fixedValues(const ProblemData& problem) {
  const std::vector<int>& differentiated = problem.differentiated;
  std::vector<Condition> fixed;
  for (const Condition& condition : problem.conditions) {
    if (!condition.nominal && readsOneStartValue(condition, problem) &&
        std::count(differentiated.begin(), differentiated.end(), condition.readings[0].unknown) > 0)
      fixed.push_back(condition);
  }
  return fixed;
}

/// The combinations of G's rows that do not involve unknown j. Fixing x_j acts like one more impulse, which
/// conserves only these.
Matrix withoutUnknown(const Matrix& g, int j) {
  int pivot = -1;
  double best = negligibleEntry;
  for (int row = 0; row < g.rows(); ++row) {
    double size = 0;
    for (int k = 0; k < g.columns(); ++k) size = std::max(size, std::abs(g(row, k)));
    if (std::abs(g(row, j)) > best * size) std::tie(pivot, best) = std::pair(row, std::abs(g(row, j)) / size);
  }
  if (pivot < 0) return g;
  Matrix rest(g.rows() - 1, g.columns());
  for (int row = 0; row < rest.rows(); ++row) {
    const int from = row < pivot ? row : row + 1;
    const double factor = g(from, j) / g(pivot, j);
    for (int k = 0; k < g.columns(); ++k) rest(row, k) = k == j ? 0 : g(from, k) - factor * g(pivot, k);
  }
  return rest;
}

/// Finds the consistent x with G(x) (x - x0) = 0. G is taken at x0, and then at each result in turn. For a
/// mechanism x is the point of the constraints that is nearest to x0 in the norm of the mass matrix.
class Jump {
 public:
  Jump(const Context& context, int index)
      : options_(pilotOptions(context.options, context.options.relativeTolerance, true)),
        context_(context.with(options_).alone()),
        problem_(context.problem),
        fixed_(fixedValues(problem_)),
        stepping_(steppingFor(context_, index, repairFraction)),
        before_(problem_.initialValues) {
    stepping_.arithmetic.raise();
    // One step of Newton's method, which is exact for a value that is given outright.
    for (const Condition& condition : fixed_) {
      double& entry = before_[condition.readings[0].unknown];
      const Extended value = entry;
      double slope = 0;
      const Extended misfit = condition.linear ? condition.evaluate(&value, &slope) : 0;
      if (slope != 0) entry = static_cast<double>(value - misfit / slope);
    }
  }

  std::optional<Repair> run() const {
    std::optional<Attempt> best;
    Values x = before_;
    Matrix g = invariantsAt(x);
    double change = infinity;
    for (int round = 0; round < mostRounds && change > keptFraction * options_.relativeTolerance; ++round) {
      std::optional<Attempt> next = startKeeping(g, x);
      if (!next) break;
      const Values reached = firstValues(*next->x);
      g = invariantsAt(reached);
      const double nextChange = relativeChange(g, reached);
      if (best && !(nextChange < change)) break;
      std::tie(best, x, change) = std::tuple(std::move(next), reached, nextChange);
    }
    std::optional<std::string> warning = best ? warningAfter(*best) : std::nullopt;
    if (!warning) return std::nullopt;
    return Repair{x, std::move(*warning)};
  }

 private:
  Matrix invariantsAt(const Values& x) const {
    Matrix g = impulseInvariants(context_, x);
    for (const Condition& condition : fixed_) g = withoutUnknown(g, condition.readings[0].unknown);
    return g;
  }

  /// Nothing if these invariants do not fix a start, as where the frozen equations have another freedom than
  /// the true ones.
  std::optional<Attempt> startKeeping(const Matrix& g, const Values& guess) const {
    ProblemData own = problem_;
    own.conditions = conserving(problem_, g, before_);
    for (Condition& condition : own.conditions) condition.nominal = true;
    own.conditions.insert(own.conditions.begin(), fixed_.begin(), fixed_.end());
    Verified found = std::move(pursueStart(context_.with(own), constantGuess(guess), stepping_)->verified);
    if (!found.attempt.x || !found.inspection.selection->missing.empty() ||
        g.rows() > found.inspection.structure->freedom())
      return std::nullopt;
    return std::move(found.attempt);
  }

  /// The largest entry of G (x - x0), each against the size of its terms.
  double relativeChange(const Matrix& g, const Values& x) const {
    const Values floors = context_.floors();
    double largest = 0;
    for (int row = 0; row < g.rows(); ++row) {
      double change = 0;
      double size = 0;
      for (const int j : problem_.differentiated) {
        change += g(row, j) * (x[j] - before_[j]);
        size += std::abs(g(row, j)) * (std::abs(x[j]) + std::abs(before_[j]) + floors[j]);
      }
      if (size > 0) largest = std::max(largest, std::abs(change) / size);
    }
    return largest;
  }

  /// Nothing if the start has kept every entry.
  std::optional<std::string> warningAfter(const Attempt& start) const {
    ProblemData own = withActive(problem_, {});
    std::vector<Selection::Surplus> entries;
    for (const Condition& condition : problem_.conditions) {
      if (!condition.nominal) continue;
      entries.push_back({length(own.conditions), {}});
      own.conditions.push_back(condition);
    }
    const auto moved = firstContradiction(context_.with(own), entries, *start.x, start.errors);
    return moved ? std::optional(gaveWay(own, *moved)) : std::nullopt;
  }

  Options options_;
  Context context_;
  const ProblemData& problem_;
  std::vector<Condition> fixed_;
  Stepping stepping_;
  Values before_;  ///< x0, with the values that the user fixes
};

}  // namespace

void Repair::markOn(Attempt& attempt) const {
  attempt.repairedVector = values;
  // This warning names an entry of the user's vector, and so replaces any about the repaired one.
  std::vector<std::string>& warnings = attempt.findings.warnings;
  warnings.erase(std::remove(warnings.begin(), warnings.end(), attempt.nominalWarning), warnings.end());
  warnings.push_back(warning);
}

std::optional<Repair> repairAfter(const Context& context, const Attempt& solve, int index) {
  const ProblemData& problem = context.problem;
  // The entries that the solve has chosen to keep may admit no solution at all, as x = 1.1 on a unit circle.
  const bool inDoubt = solve.missesNominal || !solve.x;
  if (!inDoubt || !context.options.checks || problem.large ||
      std::none_of(problem.conditions.begin(), problem.conditions.end(), isNominal))
    return std::nullopt;
  return Jump(context, index).run();
}

ProblemData withInitialVector(ProblemData problem, const Values& values) {
  problem.initialValues = values;
  for (Condition& condition : problem.conditions) {
    if (!condition.nominal) continue;
    const int j = condition.readings[0].unknown;
    condition = nominalValue(problem, j, values[j]);
  }
  for (int j = 0; j < problem.size(); ++j) problem.guesses[j].value = values[j];
  return problem;
}

std::shared_ptr<Start> findStart(const Context& context, const TimeFunction& guess,
                                 const Stepping& stepping) {
  std::shared_ptr<Start> plain = pursueStart(context, guess, stepping);
  const std::optional<Repair> repair = repairAfter(context, plain->verified.attempt, stepping.index);
  if (!repair) return plain;
  const ProblemData repaired = withInitialVector(context.problem, repair->values);
  std::shared_ptr<Start> start = pursueStart(context.with(repaired), constantGuess(repair->values), stepping);
  if (!start->verified.attempt.x) return plain;
  repair->markOn(start->verified.attempt);
  return start;
}

}  // namespace LSCM::Details
