#include "problem/HostEquations.hpp"

#include <algorithm>
#include <cmath>

#include "base/Finite.hpp"
#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "problem/PatternSearch.hpp"

namespace LSCM::Details {
namespace {

std::vector<double> moved(std::vector<double> values, const std::optional<Halo>& from, const Share& to) {
  if (!from) return values;
  values = from->spread(std::move(values));
  std::vector<double> result(to.count());
  for (int i = 0; i < to.count(); ++i) result[i] = values[from->find(to.places()[i])];
  return result;
}

}  // namespace

HostEquations::HostEquations(std::shared_ptr<const Host> model)
    : host(std::move(model)), order(host->order()), kinds(count(), RowKind::Plain) {
  const std::shared_ptr<const Share>& rows = host->equations().share();
  if (!team().any(rows->places() != share().places())) return;
  fromHost_.emplace(rows, share().places());
  toHost_.emplace(host->unknowns().share(), rows->places());
}

std::vector<double> HostEquations::fromHostRows(std::vector<double> values) const {
  return moved(std::move(values), fromHost_, share());
}

std::vector<double> HostEquations::toHostRows(std::vector<double> values) const {
  return moved(std::move(values), toHost_, *host->equations().share());
}

void HostEquations::searchColumns(const std::function<std::vector<double>(const std::vector<int>&)>& change,
                                  RowLists& rows) const {
  const GroupProbe probe = [&](int groups, const std::function<int(int)>& groupOf) {
    std::vector<std::vector<int>> members(groups);
    for (int j = 0; j < count(); ++j) {
      if (const int group = groupOf(placeOf(j)); group >= 0) members[group].push_back(j);
    }
    std::vector<bool> responds(static_cast<std::size_t>(count()) * groups);
    for (int group = 0; group < groups; ++group) {
      const std::vector<double> changes = change(members[group]);
      for (std::size_t i = 0; i < changes.size(); ++i)
        responds[i * groups + group] = std::abs(changes[i]) > 0;
    }
    return responds;
  };
  searchPattern(host->size(), probe, team(), rows);
}

void HostEquations::setPattern(const RowLists& rows) {
  std::vector<int> ghosts;
  for (const std::vector<int>& row : rows)
    std::copy_if(row.begin(), row.end(), std::back_inserter(ghosts),
                 [this](int j) { return share().find(j) < 0; });
  halo = Halo(host->unknowns().share(), ghosts);
  pattern = Pattern();
  std::vector<int> columns;
  for (const std::vector<int>& row : rows) {
    columns.resize(row.size());
    std::transform(row.begin(), row.end(), columns.begin(), [this](int place) { return halo.find(place); });
    pattern.addRow(columns);
  }
  std::vector<double> written(count());
  for (int i = 0; i < count(); ++i) written[i] = kinds[i] == RowKind::Written ? 1 : 0;
  written = halo.spread(written);
  writtenColumns.assign(written.begin(), written.end());
}

bool HostEquations::isFinite(const std::vector<double>& values) const {
  return !team().any(!allFinite(values));
}

std::vector<double> HostEquations::rawValues(const HostPoint& at, const Coefficients* coefficients) const {
  std::vector<double> values;
  rawValues(at, coefficients, values);
  return values;
}

void HostEquations::rawValues(const HostPoint& at, const Coefficients* coefficients,
                              std::vector<double>& values) const {
  const int rows = host->equations().count();
  // A rank without entries still needs arrays that are not null.
  values.assign(rows + count() + 1, 0);
  host->evaluate(at, coefficients, values.data(), values.data() + rows);
  values.pop_back();
  if (!fromHost_) return;
  std::vector<double> result = fromHostRows({values.begin(), values.begin() + rows});
  result.insert(result.end(), values.begin() + rows, values.end());
  values = std::move(result);
}

void HostEquations::checkBoundaryRows(const HostPoint& at, const std::vector<double>& values) const {
  const int n = count();
  std::string fault;
  const auto note = [&](const char* verb, int i) {
    if (!fault.empty()) return;
    fault = concat("At t = ", at.t, " the model ", verb, " the boundary value ", host->nameOf(placeOf(i)),
                   ", unlike at the start. Solve the times before and after separately.");
  };
  std::vector<int> written;
  const RowKind* const kind = kinds.data();
  const double* const overwritten = values.data() + n;
  for (int i = 0; i < n; ++i) {
    if (kind[i] == RowKind::Plain && overwritten[i] == 0) continue;
    if ((kinds[i] == RowKind::Written || kinds[i] == RowKind::Held) && std::abs(values[i]) > 0)
      note("releases", i);
    if (std::abs(values[n + i]) > 0 && kinds[i] != RowKind::Written && values[i] == 0) written.push_back(i);
  }
  if (!team().any(!fault.empty() || !written.empty())) return;
  refuse<std::domain_error>(fault);
  // A model that only clips x leaves the mirror image about the written value alone.
  HostPoint mirrored = at;
  for (const int i : written) mirrored.x[0][i] -= 2 * values[n + i];
  const std::vector<double> beyond = rawValues(mirrored);
  for (const int i : written) {
    if (beyond[n + i] != 0) note("writes", i);
  }
  refuse<std::domain_error>(fault);
}

std::vector<double> HostEquations::residual(const HostPoint& at, const Coefficients* coefficients) const {
  std::vector<double> r;
  residual(at, coefficients, r);
  return r;
}

void HostEquations::residual(const HostPoint& at, const Coefficients* coefficients,
                             std::vector<double>& r) const {
  rawValues(at, coefficients, r);
  checkBoundaryRows(at, r);
  const int n = count();
  for (int i = 0; i < n; ++i) {
    if (kinds[i] == RowKind::Plain) continue;
    if (kinds[i] == RowKind::Written) r[i] = r[n + i];
    if (kinds[i] == RowKind::Held) r[i] = at.x[1][i];
  }
  r.resize(n);
}

std::vector<double> HostEquations::probe(const HostPoint& at) const {
  try {
    return residual(at);
  } catch (const std::exception&) {
    std::vector<double> undefined(count(), std::nan(""));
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
  for (const int j : unknowns) moved.x[k][j] += reach * scaleAt(at, k, j) * (2 + noise(placeOf(j)));
  const std::vector<double> changed = probe(moved);
  std::vector<bool> reading(count());
  for (int i = 0; i < count(); ++i)
    reading[i] = std::isfinite(terms[i]) && !(std::abs(changed[i] - r[i]) <= noiseLevel * std::abs(terms[i]));
  return reading;
}

std::vector<double> HostEquations::termsOf(const HostPoint& at, const Linearisation& linear) const {
  std::vector<double> terms(count());
  for (int i = 0; i < count(); ++i) terms[i] = std::abs(linear.r[i]);
  for (int k = 0; k <= order; ++k) {
    const std::vector<double> x = halo.spread(at.x[k]);
    for (int pair = 0; pair < pattern.count(); ++pair) {
      const double term = std::abs(linear.by[k][pair] * x[pattern.columns[pair]]);
      if (std::isfinite(term)) terms[pattern.rows[pair]] += term;
    }
  }
  return terms;
}

double HostEquations::scaleAt(const HostPoint& at, int k, int unknown) const {
  return std::max(std::abs(at.x[k][unknown]), typical[k][unknown]);
}

}  // namespace LSCM::Details
