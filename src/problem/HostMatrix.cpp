#include "problem/HostMatrix.hpp"

#include <cmath>

#include "base/Noise.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

/// The coefficients that single out derivative k, as nearly as the host allows.
Coefficients selecting(const HostEquations& equations, int k) {
  Coefficients coefficients{};
  for (int l = 0; l <= equations.order; ++l)
    coefficients[l] = l == k ? 1 : equations.host->leastCoefficient(equations.order);
  return coefficients;
}

const char* wayOutOfGrowth(const Host& host) {
  return host.storesPattern() ? "Store it as a zero throughout."
                              : "Give W as a Tpetra::CrsMatrix that stores it as a zero throughout.";
}

/// The last W of a host that can only apply it.
std::vector<double> probed(const HostEquations& equations, double t) {
  const Pattern& pattern = equations.pattern;
  const int n = equations.size();
  std::vector<double> values(pattern.count());
  for (const Colour& colour : equations.colours) {
    std::vector<double> v(n);
    for (const int j : colour.columns) v[j] = 1;
    const std::vector<double> product = equations.host->apply(v);
    for (const int pair : colour.pairs) values[pair] = product[pattern.rows[pair]];
  }
  if (pattern.count() == static_cast<long long>(n) * n) return values;

  // One more product shows an entry outside the pattern. The margin admits operators that take differences.
  constexpr double margin = 1e-4;
  std::vector<double> v(n);
  for (int j = 0; j < n; ++j) v[j] = 2 + noise(j);
  const std::vector<double> product = equations.host->apply(v);
  for (int i = 0; i < n; ++i) {
    double misfit = product[i];
    double terms = 0;
    for (int pair = pattern.rowStart[i]; pair < pattern.rowStart[i + 1]; ++pair) {
      misfit -= values[pair] * v[pattern.columns[pair]];
      terms += std::abs(values[pair] * v[pattern.columns[pair]]);
    }
    if (std::abs(misfit) > margin * terms) {
      throw std::invalid_argument(concat("At t = ", t, " row ", equations.indexOfRow(i),
                                         " of W has an entry that it lacked at the start. ",
                                         wayOutOfGrowth(*equations.host)));
    }
  }
  return values;
}

/// The last W of the host.
std::vector<double> lastW(const HostEquations& equations, double t) {
  const Host& host = *equations.host;
  std::vector<double> values(equations.pattern.count());
  bool hasEntries = false;
  host.team().together([&] {
    const std::optional<std::vector<MatrixEntry>> entries = host.entries();
    hasEntries = entries.has_value();
    if (!entries) return;
    for (const auto& [row, column, value] : *entries) {
      if (const int pair = equations.pattern.find(row, column); pair >= 0) {
        values[pair] += value;
      } else if (value != 0) {
        throw std::invalid_argument(concat("At t = ", t, " the model has an entry (",
                                           equations.indexOfRow(row), ", ", host.unknowns().indices()[column],
                                           ") that it lacked at the start. ", wayOutOfGrowth(host)));
      }
    }
  });
  if (!hasEntries) return probed(equations, t);
  host.team().sum(values);
  return values;
}

/// Solves W_k = J_k + c (the sum of the other J_l) for the derivatives J_k of one pair, in place.
void separate(double c, int order, int pair, ByOrder<std::vector<double>>& w) {
  // What is left of a derivative that vanishes is the rounding error of the others' share, with room for
  // the sums of an assembly. It has to become 0, since the index analysis takes no number for small.
  constexpr double cancellation = 64 * epsilon;
  double sum = 0;
  double size = 0;
  for (int k = 0; k <= order; ++k) {
    sum += w[k][pair];
    size += std::abs(w[k][pair]);
  }
  for (int k = 0; k <= order; ++k) {
    const double value = (w[k][pair] - c * sum / (1 + order * c)) / (1 - c);
    w[k][pair] = std::abs(value) < cancellation * c * size ? 0 : value;
  }
}

}  // namespace

bool storesPattern(const HostEquations& equations, const HostPoint& at) {
  const Coefficients coefficients = selecting(equations, 0);
  equations.rawValues(at, &coefficients);
  return equations.host->storesPattern();
}

void addPairsOfW(const HostEquations& equations, const HostPoint& at, Pairs& pairs) {
  const Host& host = *equations.host;
  for (int k = 0; k <= equations.order; ++k) {
    const Coefficients coefficients = selecting(equations, k);
    equations.rawValues(at, &coefficients);
    std::optional<std::vector<MatrixEntry>> entries;
    host.team().together([&] { entries = host.entries(); });
    if (entries) {
      std::vector<double> places;
      for (const MatrixEntry& entry : *entries)
        places.insert(places.end(), {1.0 * entry.row, 1.0 * entry.column});
      places = host.team().allGather(places);
      for (std::size_t i = 0; i < places.size(); i += 2)
        pairs.emplace_back(static_cast<int>(places[i]), static_cast<int>(places[i + 1]));
      continue;
    }
    for (int j = 0; j < host.size(); ++j) {
      std::vector<double> unit(host.size());
      unit[j] = 1;
      const std::vector<double> column = host.apply(unit);
      for (int i = 0; i < host.size(); ++i) {
        if (std::abs(column[i]) > 0) pairs.emplace_back(i, j);
      }
    }
  }
}

std::vector<double> valuesOfW(const HostEquations& equations, const HostPoint& at,
                              const Coefficients& coefficients) {
  equations.rawValues(at, &coefficients);
  return lastW(equations, at.t);
}

Linearisation lineariseByW(const HostEquations& equations, const HostPoint& at) {
  const int order = equations.order;
  Linearisation linear;
  for (int k = 0; k <= order; ++k) {
    const Coefficients coefficients = selecting(equations, k);
    if (k == 0) {
      linear.r = equations.residual(at, &coefficients);
    } else {
      equations.host->evaluate(at, &coefficients, nullptr, nullptr);
    }
    linear.by[k] = lastW(equations, at.t);
  }

  const double least = equations.host->leastCoefficient(order);
  for (int pair = 0; pair < equations.pattern.count(); ++pair) {
    const int i = equations.pattern.rows[pair];
    const int j = equations.pattern.columns[pair];
    const RowKind kind = equations.kinds[i];
    if (kind == RowKind::Plain && least > 0) separate(least, order, pair, linear.by);
    // The model never reads the x_j that it overwrites.
    if (equations.kinds[j] == RowKind::Written) linear.by[0][pair] = 0;
    if (kind == RowKind::Plain) continue;
    for (int k = kind == RowKind::Pinned ? 1 : 0; k <= order; ++k) linear.by[k][pair] = 0;
    if (kind != RowKind::Pinned && i == j) linear.by[kind == RowKind::Held ? 1 : 0][pair] = 1;
  }
  return linear;
}

}  // namespace LSCM::Details
