#include "solve/verify/Misses.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

/// Least squares miss an independent condition only by about the square of the residual, times at most this.
constexpr double missPerSquare = 100;
/// The true error can be this many times its estimate.
constexpr double estimateMargin = 3;
/// The absolute tolerance excuses a miss only up to this fraction of the unknown, since a small one is still
/// held to its own size. Below that fraction of the absolute tolerance it counts as zero.
constexpr double excusedFraction = 1e-6;
constexpr double zeroFraction = 1e-3;

/// The size of a condition's terms if its unknowns vary on the scale of the whole interval.
double slowSize(const ProblemData& problem, const ConditionRows& rows, int row) {
  const std::vector<Reading>& readings = problem.conditions[row].readings;
  double size = 0;
  for (int i = 0; i < length(readings); ++i)
    size += std::abs(rows.gradient(row, i)) * rows.magnitude(row, i) /
            (readings[i].derivative ? problem.span() : 1);
  return size;
}

}  // namespace

std::optional<Miss> firstMiss(const Context& context, const Piecewise& x, double fraction,
                              std::optional<double> residual) {
  const ProblemData& problem = context.problem;
  ConditionRows rows(problem.conditions, context.team);
  std::vector<double> weighted;
  rows.linearise(x, {true, 1, context.floors()}, weighted);
  for (int row = 0; row < rows.count(); ++row) {
    const double misfit = std::abs(rows.misfit(row));
    if (rows.relativeMisfit(row) < fraction) continue;
    if (residual && (misfit < fraction * slowSize(problem, rows, row) ||
                     std::abs(weighted[row]) < missPerSquare * *residual * *residual))
      continue;
    return Miss{rows.relativeMisfit(row),
                concat("misses the condition \"", problem.conditions[row].text, "\" by ", rounded(misfit))};
  }
  return std::nullopt;
}

std::optional<Contradiction> firstContradiction(const Context& context,
                                                const std::vector<Selection::Surplus>& all,
                                                const Piecewise& x, const std::vector<double>& errors) {
  if (all.empty()) return std::nullopt;
  const ProblemData& problem = context.problem;
  const double relative = context.options.relativeTolerance;
  const std::vector<double> floors = context.toleranceFloors();
  const double degree = x.space().degree();
  ConditionRows rows(problem.conditions, context.team);
  rows.read(x);
  for (const Selection::Surplus& surplus : all) {
    const int row = surplus.condition;
    const std::vector<Reading>& readings = problem.conditions[row].readings;
    double allowed = 0;
    std::vector<double> values;
    for (int i = 0; i < length(readings); ++i) {
      const auto [j, time, derivative] = readings[i];
      const double size = derivative ? std::abs(rows.value(row, i)) : rows.magnitude(row, i);
      // Markov's inequality bounds the derivative of a polynomial.
      const double amplification = derivative ? degree * degree / x.mesh().width(x.mesh().find(time)) : 1;
      const double error = errors[j] * (rows.magnitude(row, i) + floors[j]) * amplification;
      const double absolute = relative * floors[j];
      const double zero = zeroFraction * absolute;
      allowed += std::abs(rows.gradient(row, i)) *
                 (estimateMargin * error + relative * size +
                  (size < zero ? zero : std::min(excusedFraction * size, absolute)));
      values.push_back(std::abs(rows.value(row, i)) <= error ? 0 : rows.value(row, i));
    }
    if (!(std::abs(rows.misfit(row)) <= allowed))
      return Contradiction{surplus, values, std::abs(rows.misfit(row))};
  }
  return std::nullopt;
}

}  // namespace LSCM::Details
