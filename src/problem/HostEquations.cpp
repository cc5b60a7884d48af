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

void HostEquations::checkBoundaryRows(const HostPoint& at, const std::vector<double>& values) const {
  const int n = size();
  const auto changed = [&](const char* verb, int i) {
    return std::domain_error(concat("At t = ", at.t, " the model ", verb, " the boundary value ",
                                    host->nameOf(i),
                                    ", unlike at the start. Solve the times before and after separately."));
  };
  std::vector<int> written;
  for (int i = 0; i < n; ++i) {
    if ((kinds[i] == RowKind::Written || kinds[i] == RowKind::Held) && std::abs(values[i]) > 0)
      throw changed("releases", i);
    if (kinds[i] != RowKind::Written && values[i] == 0 && std::abs(values[n + i]) > 0) written.push_back(i);
  }
  if (written.empty()) return;
  // A model that only clips x leaves the mirror image about the written value alone.
  HostPoint mirrored = at;
  for (const int i : written) mirrored.x[0][i] -= 2 * values[n + i];
  const std::vector<double> beyond = rawValues(mirrored);
  for (const int i : written) {
    if (beyond[n + i] != 0) throw changed("writes", i);
  }
}

std::vector<double> HostEquations::residual(const HostPoint& at, const Coefficients* coefficients) const {
  std::vector<double> r = rawValues(at, coefficients);
  checkBoundaryRows(at, r);
  for (int i = 0; i < size(); ++i) {
    if (kinds[i] == RowKind::Written) r[i] = r[size() + i];
    if (kinds[i] == RowKind::Held) r[i] = at.x[1][i];
  }
  r.resize(size());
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
