#include "discrete/SparseAssembly.hpp"

#include <map>

#include "base/Tpetra.hpp"
#include "discrete/BlockKernel.hpp"

namespace LSCM::Details {
namespace {

using Memory = LocalMatrix::memory_space;
using Execution = LocalMatrix::execution_space;
using RowStarts = LocalMatrix::row_map_type::non_const_type;
using Indices = LocalMatrix::index_type::non_const_type;
using Values = LocalMatrix::values_type::non_const_type;

/// Consecutive rows in compressed form.
struct Rows {
  RowStarts start;
  Indices columns;
  Values values;
};

/// Counts, then fills, the rows of the samples' intervals. Entries that are exactly zero are left out.
struct RowKernel {
  struct Count {};
  struct Fill {};

  template <class Visit>
  KOKKOS_INLINE_FUNCTION void forEntries(int row, const Visit& visit) const {
    const int local = row / (equations * kernel.nodes);
    const int point = row / equations % kernel.nodes * kernel.lanes + local % kernel.lanes;
    kernel.forColumns(
        local / kernel.lanes, row % equations, [&](int column, long long sample, long long table) {
          const double value = kernel.entry(sample, table, point);
          const bool carriesWidth = table < differentiatedTables;
          if (value != 0)
            visit((firstInterval + local) * columns + column, carriesWidth ? widths(local) * value : value);
        });
  }
  KOKKOS_INLINE_FUNCTION void operator()(Count /*tag*/, int row, std::size_t& total, bool last) const {
    forEntries(row, [&](int /*column*/, double /*value*/) { ++total; });
    if (last) rows.start(row + 1) = total;
  }
  KOKKOS_INLINE_FUNCTION void operator()(Fill /*tag*/, int row) const {
    std::size_t place = rows.start(row);
    forEntries(row, [&](int column, double value) {
      rows.columns(place) = column;
      rows.values(place++) = value;
    });
  }

  BlockKernel<Memory> kernel;
  Kokkos::View<const double*, Memory> widths;
  int equations;
  int columns;
  int firstInterval;               ///< counted from this rank's first
  long long differentiatedTables;  ///< where the algebraic unknowns' shapes start
  Rows rows;
};

Rows allocateRows(const RowStarts& start, std::size_t entries) {
  return {start, Indices(Kokkos::ViewAllocateWithoutInitializing("LSCM::columns"), entries),
          Values(Kokkos::ViewAllocateWithoutInitializing("LSCM::values"), entries)};
}

Rows collocationRows(const Collocation& collocation, const ShapeTables& tables, const Samples& samples) {
  const Tiling& tiling = collocation.tiling();
  const int first = samples.firstTile * tiling.lanes;
  std::vector<double> widths(std::min(samples.tiles * tiling.lanes, tiling.range.count - first));
  for (int i = 0; i < length(widths); ++i)
    widths[i] = collocation.mesh().width(tiling.range.first + first + i);
  const int count = length(widths) * tiling.rows();
  RowKernel kernel{{tables, samples, tiling},
                   viewIn<Memory>(widths),
                   tiling.equations,
                   collocation.space().columns(),
                   first,
                   (collocation.space().degree() + 1LL) * tiling.points(),
                   {RowStarts("LSCM::rowStarts", count + 1), {}, {}}};
  std::size_t entries = 0;
  Kokkos::parallel_scan("LSCM::countRows", Kokkos::RangePolicy<Execution, RowKernel::Count>(0, count), kernel,
                        entries);
  kernel.rows = allocateRows(kernel.rows.start, entries);
  Kokkos::parallel_for("LSCM::fillRows", Kokkos::RangePolicy<Execution, RowKernel::Fill>(0, count), kernel);
  Execution().fence();
  return kernel.rows;
}

Rows toDevice(const HostRows& host, const Map& columns) {
  std::vector<int> local(host.columns.size());
  std::vector<double> values(local.size());
  forSortedEntries(host, columns, [&](std::size_t from, std::size_t to, int column) {
    local[to] = column;
    values[to] = host.values[from];
  });
  Rows rows = allocateRows(RowStarts("LSCM::rowStarts", host.start.size()), local.size());
  Kokkos::deep_copy(rows.start, HostSpan<const std::size_t>(host.start.data(), host.start.size()));
  Kokkos::deep_copy(rows.columns, HostSpan<const int>(local.data(), local.size()));
  Kokkos::deep_copy(rows.values, HostSpan<const double>(values.data(), values.size()));
  return rows;
}

Rows stack(const std::vector<Rows>& parts) {
  std::size_t count = 0;
  std::size_t entries = 0;
  for (const Rows& part : parts) {
    count += part.start.extent(0) - 1;
    entries += part.values.extent(0);
  }
  Rows all = allocateRows(RowStarts("LSCM::rowStarts", count + 1), entries);
  count = entries = 0;
  for (const Rows& part : parts) {
    const Kokkos::RangePolicy<Execution> rows(0, part.start.extent(0) - 1);
    Kokkos::parallel_for(
        "LSCM::stackRows", rows, KOKKOS_LAMBDA(std::size_t row) {
          all.start(count + row + 1) = entries + part.start(row + 1);
          for (std::size_t p = part.start(row); p < part.start(row + 1); ++p) {
            all.columns(entries + p) = part.columns(p);
            all.values(entries + p) = part.values(p);
          }
        });
    count += part.start.extent(0) - 1;
    entries += part.values.extent(0);
  }
  return all;
}

bool ownsConditions(const Collocation& collocation) {
  return collocation.team().rank() + 1 == collocation.team().size();
}

HostRows conditionRows(const Collocation& collocation, const Columns& columns) {
  HostRows rows;
  if (!ownsConditions(collocation)) return rows;
  std::vector<std::map<GlobalIndex, double>> sums(collocation.conditions().count());
  for (const ConditionEntry& entry : collocation.conditions().entries(columns, collocation.mesh())) {
    const bool carriesWidth = collocation.space().isDifferentiated(columns.unknown[entry.column]);
    sums[entry.row][GlobalIndex{entry.interval} * columns.count() + entry.column] +=
        entry.value * (carriesWidth ? collocation.mesh().width(entry.interval) : 1);
  }
  for (const auto& row : sums) {
    for (const auto& [column, value] : row) rows.add(column, value);
    rows.endRow();
  }
  return rows;
}

/// Calls visit(place in the Tpetra vector, place in the tiles) for each local row of the equations.
template <class Visit>
void forRows(const Tiling& tiling, const Visit& visit) {
  std::size_t row = 0;
  for (int i = tiling.range.first; i < tiling.range.end(); ++i)
    for (int node = 0; node < tiling.nodes; ++node)
      for (int e = 0; e < tiling.equations; ++e) visit(row++, tiling.position(i, tiling.firstRow[e] + node));
}

}  // namespace

SparseAssembly::SparseAssembly(Collocation& collocation, Basis basis)
    : collocation_(collocation),
      coordinates_(collocation.scheme().space, std::move(basis)),
      domain_(contiguousMap(
          static_cast<std::size_t>(collocation.tiling().range.count) * collocation.space().columns(),
          collocation.team().comm())) {}

void SparseAssembly::assemble(const Piecewise& x, Residual& residual) {
  const ShapeTables tables(collocation_.scheme(), coordinates_.columns(), collocation_.tiling().lanes);
  std::vector<Rows> parts;
  collocation_.linearise(x, residual, [&](const Samples& samples) {
    parts.push_back(collocationRows(collocation_, tables, samples));
  });
  const HostRows conditions = conditionRows(collocation_, coordinates_.columns());
  const RCP<const Map> columns = columnMap(*domain_, conditions);
  Rows rows;
  collocation_.team().together([&] {
    parts.push_back(toDevice(conditions, *columns));
    rows = stack(parts);
  });
  const RCP<const Map> rowMap = contiguousMap(rows.start.extent(0) - 1, domain_->getComm());
  const RCP<CrsMatrix> matrix =
      Teuchos::rcp(new CrsMatrix(rowMap, columns, rows.start, rows.columns, rows.values));
  matrix->fillComplete(domain_, rowMap);
  matrix_ = matrix;
  assembleConstraints();
}

void SparseAssembly::assembleConstraints() {
  const Mesh& mesh = collocation_.mesh();
  const Space& space = collocation_.space();
  const Range range = collocation_.tiling().range;
  const std::vector<double> atEnd = coordinates_.columns().at(1).value;
  HostRows rows;
  constraintWeights_.clear();
  for (int i = range.first; i < std::min(range.end(), mesh.intervals() - 1); ++i) {
    // With these weights, a constraint weight means what it does in the published tables.
    const bool plain = collocation_.scheme().functional == Functional::Collocation;
    const double unscaled = plain ? 1 : std::sqrt((mesh.width(i) + mesh.width(i + 1)) / 2);
    for (const int j : space.differentiated()) {
      const double weight =
          collocation_.weighting().automatic ? 1 / collocation_.assumedSize(i, j) : unscaled;
      constraintWeights_.push_back(weight);
      const GlobalIndex first = GlobalIndex{i} * space.columns() + coordinates_.firstColumn(j);
      for (int l = 0; l <= space.degree(); ++l) {
        if (atEnd[l] != 0) rows.add(first + l, weight * mesh.width(i) * atEnd[l]);
      }
      rows.add(first + space.columns(), -weight * mesh.width(i + 1));
      rows.endRow();
    }
  }
  constraints_ = makeMatrix(rows, domain_);
}

RCP<Vector> SparseAssembly::gaps(const Piecewise& x) const {
  const Space& space = collocation_.space();
  const Team& team = collocation_.team();
  const Range range = x.range();
  const int intervals = x.mesh().intervals();
  const auto leftValue = [&](int interval, int j) {
    return x.coefficient<Extended>(interval, space.left(j));
  };

  // A rank's first left values go, as pairs of doubles, to the rank that holds the interval before.
  std::vector<std::vector<double>> parts(team.size());
  for (int rank = 0; range.count > 0 && rank < team.rank(); ++rank) {
    if (!shareOf(intervals, rank, team.size()).holds(range.first - 1)) continue;
    for (const int j : space.differentiated()) {
      parts[rank].push_back(static_cast<double>(leftValue(range.first, j)));
      parts[rank].push_back(static_cast<double>(leftValue(range.first, j) - parts[rank].back()));
    }
  }
  const std::vector<double> next = team.exchange(parts);

  std::vector<double> values;
  for (int i = range.first; i < std::min(range.end(), intervals - 1); ++i) {
    for (int s = 0; s < space.ends(); ++s) {
      const int j = space.differentiated()[s];
      const Extended after =
          range.holds(i + 1) ? leftValue(i + 1, j) : Extended(next[2 * s]) + next[2 * s + 1];
      const Extended gap = after - x.coefficient<Extended>(i, space.right(j));
      values.push_back(constraintWeights_[values.size()] * static_cast<double>(gap));
    }
  }
  RCP<Vector> result = Teuchos::rcp(new Vector(constraints_->getRangeMap()));
  setLocalValues(*result, values.data());
  return result;
}

RCP<Vector> SparseAssembly::toVector(const Residual& residual) const {
  std::vector<double> values;
  forRows(collocation_.tiling(),
          [&](std::size_t /*row*/, std::size_t place) { values.push_back(residual.rows.data()[place]); });
  if (ownsConditions(collocation_))
    values.insert(values.end(), residual.conditions.begin(), residual.conditions.end());
  RCP<Vector> r = Teuchos::rcp(new Vector(matrix_->getRangeMap()));
  setLocalValues(*r, values.data());
  return r;
}

void SparseAssembly::toResidual(const MultiVector& r, int column, Residual& residual) const {
  const std::vector<double> values = localValues(r, column);
  residual.rows.zero();
  forRows(collocation_.tiling(),
          [&](std::size_t row, std::size_t place) { residual.rows.data()[place] = values[row]; });
  if (ownsConditions(collocation_))
    residual.conditions.assign(values.end() - collocation_.conditions().count(), values.end());
  collocation_.team().broadcast(residual.conditions, collocation_.team().size() - 1);
}

}  // namespace LSCM::Details
