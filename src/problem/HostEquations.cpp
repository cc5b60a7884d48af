#include "problem/HostEquations.hpp"

#include <algorithm>
#include <cmath>

#include "base/Noise.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {

std::vector<double> HostEquations::rawValues(const HostPoint& at, const Coefficients* coefficients) const {
  std::vector<double> values(2 * at.x[0].size());
  host->evaluate(at, coefficients, values.data(), values.data() + size());
  host->team().sum(values);
  return values;
}

std::vector<double> HostEquations::residual(const HostPoint& at, const Coefficients* coefficients) const {
  const int n = size();
  std::vector<double> r = rawValues(at, coefficients);
  for (int i = 0; i < n; ++i) {
    const double overwritten = r[n + i];
    const bool replaced = kinds[i] == RowKind::Written || kinds[i] == RowKind::Held;
    const bool startsWriting = kinds[i] != RowKind::Written && r[i] == 0 && std::abs(overwritten) > 0;
    if (startsWriting || (replaced && std::abs(r[i]) > 0)) {
      throw std::domain_error(concat("At t = ", at.t, " the model ", startsWriting ? "writes" : "releases",
                                     " the boundary value ", host->nameOf(i),
                                     ", unlike at the start. Solve the times before and after separately."));
    }
    if (replaced) r[i] = kinds[i] == RowKind::Written ? overwritten : at.x[1][i];
  }
  r.resize(n);
  return r;
}

std::vector<double> HostEquations::probe(const HostPoint& at) const {
  try {
    return residual(at);
  } catch (const std::exception&) {
    std::vector<double> undefined(size(), std::nan(""));
    return undefined;
  }
}

std::vector<bool> HostEquations::rowsReading(const HostPoint& at, int k, const std::vector<int>& unknowns,
                                             const std::vector<double>& r,
                                             const std::vector<double>& terms) const {
  // The shift is so long that the smallest mass or capacitance lifts its row above any noise.
  constexpr double reach = 0x1p50;
  constexpr double noiseLevel = 1e-6;
  HostPoint moved = at;
  for (const int j : unknowns) moved.x[k][j] += reach * scaleAt(at, k, j) * (2 + noise(j));
  const std::vector<double> changed = probe(moved);
  std::vector<bool> reading(size());
  for (int i = 0; i < size(); ++i)
    reading[i] = std::isfinite(terms[i]) && !(std::abs(changed[i] - r[i]) <= noiseLevel * std::abs(terms[i]));
  return reading;
}

std::vector<double> HostEquations::termsOf(const HostPoint& at, const Linearisation& linear) const {
  std::vector<double> terms(size());
  for (int i = 0; i < size(); ++i) terms[i] = std::abs(linear.r[i]);
  for (int k = 0; k <= order; ++k) {
    for (int pair = 0; pair < pattern.count(); ++pair) {
      const double term = std::abs(linear.by[k][pair] * at.x[k][pattern.columns[pair]]);
      if (std::isfinite(term)) terms[pattern.rows[pair]] += term;
    }
  }
  return terms;
}

double HostEquations::scaleAt(const HostPoint& at, int k, int unknown) const {
  return std::max(std::abs(at.x[k][unknown]), typical[k][unknown]);
}

}  // namespace LSCM::Details
