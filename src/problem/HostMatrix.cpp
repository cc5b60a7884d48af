#include "problem/HostMatrix.hpp"

#include <algorithm>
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

/// Collective: calls visit(row, column, value) for the entries of the host's last W in this rank's rows, with
/// the column as a place. Returns false if W can only be applied.
template <class Visit>
bool forEntries(const HostEquations& equations, const Visit& visit) {
  const Team& team = equations.team();
  const Share& share = equations.share();
  std::optional<StoredMatrix> w;
  std::vector<MatrixEntry> foreign;
  const bool allOwn = team.vote([&] {
    w = equations.host->entries();
    if (!w) return 1;
    const auto take = [&](int own, const MatrixEntry& entry) {
      own >= 0 ? visit(own, entry.column, entry.value) : foreign.push_back(entry);
    };
    for (const StoredRows& part : w->parts) {
      for (int i = 0; i < length(part.rows); ++i) {
        const int own = share.find(part.rows[i]);
        for (std::size_t p = part.start[i]; p < part.start[i + 1]; ++p)
          take(own, {part.rows[i], part.columns[part.entries[p]], part.factor * part.values[p]});
      }
    }
    for (const MatrixEntry& entry : w->entries) take(share.find(entry.row), entry);
    return foreign.empty() ? 1 : 0;
  }) == 1;
  if (allOwn) return w.has_value();

  std::vector<int> rows(foreign.size());
  std::transform(foreign.begin(), foreign.end(), rows.begin(), [](const MatrixEntry& e) { return e.row; });
  const Halo halo(equations.host->unknowns().share(), rows);
  const std::vector<int> owners = halo.owners();
  std::vector<std::vector<double>> parts(team.size());
  for (const auto& [row, column, value] : foreign) {
    std::vector<double>& part = parts[owners[halo.find(row)]];
    part.insert(part.end(), {1.0 * row, 1.0 * column, value});
  }
  const std::vector<double> arrived = team.exchange(parts);
  team.together([&] {
    for (std::size_t i = 0; i < arrived.size(); i += 3)
      visit(share.find(static_cast<int>(arrived[i])), static_cast<int>(arrived[i + 1]), arrived[i + 2]);
  });
  return true;
}

std::vector<double> product(const HostEquations& equations, const std::vector<double>& v) {
  return equations.fromHostRows(equations.host->apply(v));
}

/// The last W of a host that can only apply it.
std::vector<double> probed(const HostEquations& equations, double t) {
  const Pattern& pattern = equations.pattern;
  const int n = equations.count();
  std::vector<double> values(pattern.count());
  for (const Colour& colour : equations.colours) {
    std::vector<double> v(n);
    for (const int j : colour.columns) v[j] = 1;
    const std::vector<double> sums = product(equations, v);
    for (const int pair : colour.pairs) values[pair] = sums[pattern.rows[pair]];
  }
  if (!equations.team().any(pattern.count() < static_cast<long long>(n) * equations.host->size()))
    return values;

  // One more product shows an entry outside the pattern. The margin admits operators that take differences.
  constexpr double margin = 1e-4;
  std::vector<double> v(equations.halo.size());
  for (int j = 0; j < length(v); ++j) v[j] = 2 + noise(equations.halo.place(j));
  const std::vector<double> sums = product(equations, {v.begin(), v.begin() + n});
  std::string fault;
  for (int i = 0; i < n && fault.empty(); ++i) {
    double misfit = sums[i];
    double terms = 0;
    for (int pair = pattern.rowStart[i]; pair < pattern.rowStart[i + 1]; ++pair) {
      misfit -= values[pair] * v[pattern.columns[pair]];
      terms += std::abs(values[pair] * v[pattern.columns[pair]]);
    }
    if (std::abs(misfit) > margin * terms) {
      fault = concat("At t = ", t, " row ", equations.indexOfRow(i),
                     " of W has an entry that it lacked at the start. ", wayOutOfGrowth(*equations.host));
    }
  }
  equations.refuse<std::invalid_argument>(fault);
  return values;
}

/// The last W of the host.
std::vector<double> lastW(const HostEquations& equations, double t) {
  const Host& host = *equations.host;
  const Pattern& pattern = equations.pattern;
  std::vector<double> values(pattern.count());
  int next = 0;
  const bool hasEntries = forEntries(equations, [&](int row, int place, double value) {
    const int column = equations.halo.find(place);
    // The entries mostly come in the order of the pattern.
    const bool follows =
        next < pattern.count() && pattern.rows[next] == row && pattern.columns[next] == column;
    if (const int pair = follows ? next : pattern.find(row, column); pair >= 0) {
      values[pair] += value;
      next = pair + 1;
    } else if (value != 0) {
      throw std::invalid_argument(concat("At t = ", t, " the model has an entry (", equations.indexOfRow(row),
                                         ", ", host.unknowns().index(place),
                                         ") that it lacked at the start. ", wayOutOfGrowth(host)));
    }
  });
  if (!hasEntries) return probed(equations, t);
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

void addPairsOfW(const HostEquations& equations, const HostPoint& at, RowLists& rows) {
  const auto add = [&rows](int row, int place, double /*value*/) {
    const auto after = std::lower_bound(rows[row].begin(), rows[row].end(), place);
    if (after == rows[row].end() || *after != place) rows[row].insert(after, place);
  };
  const auto moving = [&equations](const std::vector<int>& unknowns) {
    std::vector<double> v(equations.count());
    for (const int j : unknowns) v[j] = 2 + noise(equations.placeOf(j));
    return product(equations, v);
  };
  for (int k = 0; k <= equations.order; ++k) {
    const Coefficients coefficients = selecting(equations, k);
    equations.rawValues(at, &coefficients);
    if (!forEntries(equations, add)) equations.searchColumns(moving, rows);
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
    if (equations.writtenColumns[j]) linear.by[0][pair] = 0;
    if (kind == RowKind::Plain) continue;
    for (int k = kind == RowKind::Pinned ? 1 : 0; k <= order; ++k) linear.by[k][pair] = 0;
    if (kind != RowKind::Pinned && i == j) linear.by[kind == RowKind::Held ? 1 : 0][pair] = 1;
  }
  return linear;
}

}  // namespace LSCM::Details
