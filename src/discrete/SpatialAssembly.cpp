#include "discrete/SpatialAssembly.hpp"

#include <algorithm>
#include <utility>

#include "base/Tpetra.hpp"
#include "discrete/BlockKernel.hpp"
#include "problem/Application.hpp"

namespace LSCM::Details {
namespace {

using Memory = LocalMatrix::memory_space;
using Execution = LocalMatrix::execution_space;
using Graph = CrsMatrix::crs_graph_type;

/// Fills the rows of this rank's equations on the samples' intervals. The graph lists a row's entries in the
/// order in which the block kernel visits them, and `places` says where sorting has put each.
struct FillRows {
  KOKKOS_INLINE_FUNCTION void operator()(int local) const {
    const int node = local % kernel.nodes;
    const int own = local / kernel.nodes % static_cast<int>(equations.extent(0));
    const int tile = local / kernel.nodes / static_cast<int>(equations.extent(0));
    std::size_t entry = rowStart(firstRow + local);
    kernel.forColumns(tile, equations(own), [&](int /*column*/, long long sample, long long table) {
      values(places(entry++)) = kernel.entry(sample, table, node);
    });
  }

  BlockKernel<Memory> kernel;
  Kokkos::View<const int*, Memory> equations;
  Kokkos::View<const std::size_t*, Memory> rowStart;
  Kokkos::View<const std::size_t*, Memory> places;
  LocalMatrix::values_type values;
  int firstRow;
};

}  // namespace

struct SpatialAssembly::State {
  State(Collocation& own, bool forPrior)
      : collocation(own),
        application(*own.problem().application),
        space(own.space()),
        columns(endValueColumns(space)),
        tables(own.scheme(), columns, 1) {
    const int m = space.unknowns();
    const GlobalIndex along = GlobalIndex{own.mesh().intervals()} * space.degree();
    for (int j = 0; j < m; ++j) first.push_back(j == 0 ? 0 : first.back() + along + space.lowest(j - 1));
    std::vector<GlobalIndex> indices;
    std::vector<bool> owned(m);
    for (const int j : application.own()) {
      owned[j] = true;
      for (GlobalIndex i = 0; i < along + space.lowest(j); ++i) indices.push_back(first[j] + i);
    }
    domain = listedMap(indices, application.team().comm());

    equations = application.own();
    for (int j = 0; j < m && own.tiling().equations > m; ++j) {
      if (owned[j]) equations.push_back(m + j);
    }
    const std::vector<Condition>& all = own.problem().conditions;
    for (int row = 0; row < length(all); ++row) {
      if (!all[row].readings.empty() && owned[all[row].readings[0].unknown]) conditions.push_back(row);
    }
    for (int s = 0; forPrior && s < space.ends(); ++s) {
      if (owned[space.differentiated()[s]]) priors.push_back(s);
    }
    buildGraph();
  }

  GlobalIndex indexOf(int interval, int column) const {
    const int shape = columns.shape[column];
    return first[columns.unknown[column]] + GlobalIndex{interval} * space.degree() +
           shape % (space.degree() + 1);
  }

  void addUnknown(HostRows& rows, int interval, int unknown) const {
    for (int c = tables.start[unknown]; c < tables.start[unknown + 1]; ++c)
      rows.add(indexOf(interval, tables.column[c]), 0);
  }

  HostRows pattern() const {
    const int m = space.unknowns();
    HostRows rows;
    for (int i = 0; i < collocation.mesh().intervals(); ++i) {
      for (const int e : equations) {
        for (int node = 0; node < collocation.tiling().nodes; ++node, rows.endRow()) {
          if (e >= m) addUnknown(rows, i, e - m);
          for (int pair = e < m ? application.rowStart()[e] : 0;
               e < m && pair < application.rowStart()[e + 1]; ++pair)
            addUnknown(rows, i, application.columns()[pair]);
        }
      }
    }
    for (const int row : conditions) {
      for (const Reading& reading : collocation.problem().conditions[row].readings)
        addUnknown(rows, collocation.mesh().find(reading.time), reading.unknown);
      const auto begin = rows.columns.begin() + static_cast<long>(rows.start.back());
      std::sort(begin, rows.columns.end());
      rows.columns.erase(std::unique(begin, rows.columns.end()), rows.columns.end());
      rows.endRow();
    }
    for (const int s : priors) {
      rows.add(first[space.differentiated()[s]], 0);
      rows.endRow();
    }
    return rows;
  }

  void buildGraph() {
    const HostRows rows = pattern();
    const RCP<const Map> columnIndices = columnMap(*domain, rows);
    rowStart = rows.start;
    places.resize(rows.columns.size());
    std::vector<int> local(rows.columns.size());
    forSortedEntries(rows, *columnIndices, [&](std::size_t from, std::size_t to, int column) {
      local[to] = column;
      places[from] = to;
    });
    lastColumns.assign(rows.columns.begin() + static_cast<long>(rows.start[equationRows()]),
                       rows.columns.end());

    // The graph has to be the only owner of these views when it is completed, which reads them on the host.
    LocalMatrix::row_map_type::non_const_type start("LSCM::rowStarts", rows.start.size());
    LocalMatrix::index_type::non_const_type entries("LSCM::columns", local.size());
    Kokkos::deep_copy(start, HostSpan<const std::size_t>(rows.start.data(), rows.start.size()));
    Kokkos::deep_copy(entries, HostSpan<const int>(local.data(), local.size()));
    const RCP<const Map> rowMap = contiguousMap(rows.count(), domain->getComm());
    const RCP<Graph> built =
        Teuchos::rcp(new Graph(rowMap, columnIndices, std::exchange(start, {}), std::exchange(entries, {})));
    built->fillComplete(domain, rowMap);
    graph = built;
  }

  int rowsPerInterval() const { return length(equations) * collocation.tiling().nodes; }
  std::size_t equationRows() const {
    return static_cast<std::size_t>(collocation.mesh().intervals()) * rowsPerInterval();
  }

  /// Either the conditions' rows or the prior's are in force, and the others are zero.
  void fillLastRows(const LocalMatrix::values_type& values) const {
    const std::size_t offset = rowStart[equationRows()];
    std::vector<double> last(lastColumns.size());
    if (const Prior* prior = collocation.prior()) {
      for (int i = 0; i < length(priors); ++i)
        last[last.size() - priors.size() + i] = prior->diagonal[priors[i]];
    } else {
      for (const ConditionEntry& entry : collocation.conditions().entries(columns, collocation.mesh())) {
        const auto found = std::lower_bound(conditions.begin(), conditions.end(), entry.row);
        if (found == conditions.end() || *found != entry.row) continue;
        const std::size_t row = equationRows() + static_cast<std::size_t>(found - conditions.begin());
        const GlobalIndex* const own = lastColumns.data() + (rowStart[row] - offset);
        const auto p = std::lower_bound(own, own + (rowStart[row + 1] - rowStart[row]),
                                        indexOf(entry.interval, entry.column)) -
                       own;
        last[places[rowStart[row] + p] - offset] += entry.value;
      }
    }
    Kokkos::deep_copy(Kokkos::subview(values, std::pair(offset, offset + last.size())),
                      HostSpan<const double>(last.data(), last.size()));
  }

  Collocation& collocation;
  const Application& application;
  const Space& space;
  Columns columns;
  ShapeTables tables;
  std::vector<GlobalIndex> first;  ///< per unknown, its first column
  /// What this rank has rows for.
  std::vector<int> equations;
  std::vector<int> conditions;
  std::vector<int> priors;
  std::vector<std::size_t> rowStart;
  std::vector<std::size_t> places;
  std::vector<GlobalIndex> lastColumns;  ///< of the rows after the equations'
  RCP<const Map> domain;
  RCP<const Graph> graph;
};

SpatialAssembly::SpatialAssembly(Collocation& collocation, bool forPrior)
    : state_(std::make_unique<State>(collocation, forPrior)) {}

SpatialAssembly::~SpatialAssembly() = default;

RCP<const CrsMatrix> SpatialAssembly::assemble(const Piecewise& x, Residual& residual) {
  State& s = *state_;
  const auto equations = viewIn<Memory>(s.equations);
  const auto rowStart = viewIn<Memory>(s.rowStart);
  const auto places = viewIn<Memory>(s.places);
  LocalMatrix::values_type values("LSCM::values", s.places.size());
  s.collocation.linearise(x, residual, [&](const Samples& samples) {
    const FillRows kernel{{s.tables, samples, s.collocation.tiling()}, equations, rowStart, places, values,
                          samples.firstTile * s.rowsPerInterval()};
    Kokkos::parallel_for("LSCM::fillSparseRows",
                         Kokkos::RangePolicy<Execution>(0, samples.tiles * s.rowsPerInterval()), kernel);
    Execution().fence();
  });
  s.fillLastRows(values);
  // Without unified memory, Tpetra refuses host access for as long as another view of the device is alive.
  const RCP<CrsMatrix> matrix = Teuchos::rcp(new CrsMatrix(s.graph, std::exchange(values, {})));
  matrix->fillComplete(s.domain, s.graph->getRangeMap());
  return matrix;
}

RCP<Vector> SpatialAssembly::toVector(const Residual& residual) const {
  const State& s = *state_;
  const Tiling& tiling = s.collocation.tiling();
  const bool prior = s.collocation.prior() != nullptr;
  std::vector<double> values;
  for (int i = 0; i < tiling.range.count; ++i)
    for (const int e : s.equations)
      for (int node = 0; node < tiling.nodes; ++node)
        values.push_back(residual.rows.data()[tiling.position(i, tiling.firstRow[e] + node)]);
  for (const int row : s.conditions) values.push_back(prior ? 0 : residual.conditions[row]);
  for (const int row : s.priors) values.push_back(prior ? residual.conditions[row] : 0);
  RCP<Vector> r = Teuchos::rcp(new Vector(s.graph->getRangeMap()));
  setLocalValues(*r, values.data());
  return r;
}

void SpatialAssembly::toFunction(const Vector& c, Piecewise& x) const {
  const State& s = *state_;
  std::vector<double> all(c.getGlobalLength());
  const std::vector<double> own = localValues(c);
  for (int i = 0; i < length(own); ++i) all[s.domain->getGlobalElement(i)] = own[i];
  s.application.team().sum(all);
  for (int i = 0; i < x.range().count; ++i)
    for (int column = 0; column < s.columns.count(); ++column) x.set(i, column, all[s.indexOf(i, column)]);
}

}  // namespace LSCM::Details
