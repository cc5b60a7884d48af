#include "problem/Pencil.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "base/Tpetra.hpp"

namespace LSCM::Details {

using Graph = Tpetra::CrsGraph<>;

struct Lineariser::Graphs {
  std::shared_ptr<const Pattern> pattern;
  RCP<const Graph> all;
  /// E is mostly far sparser than B, and has a graph of its own. These are its pairs.
  RCP<const Graph> slopes;
  std::vector<int> slopePairs;
  /// Room for columns with their ghosts.
  mutable RCP<MultiVector> ghosted = Teuchos::null;
};

namespace {

using EntryView = LocalMatrix::values_type;
using Rows = Kokkos::RangePolicy<MultiVector::execution_space>;

/// An operator that takes one column at a time, on the host.
class ColumnOperator final : public Tpetra::Operator<double> {
 public:
  ColumnOperator(RCP<const Map> map, HostInverse function, bool transposes)
      : map_(std::move(map)), function_(std::move(function)), transposes_(transposes) {}

  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return transposes_; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    for (int j = 0; j < static_cast<int>(x.getNumVectors()); ++j) {
      const std::vector<double> image = function_(localValues(x, j), mode != Teuchos::NO_TRANS);
      const auto out = y.getDataNonConst(j);
      for (int i = 0; i < length(image); ++i) out[i] = alpha * image[i] + (beta == 0 ? 0 : beta * out[i]);
    }
  }

 private:
  RCP<const Map> map_;
  HostInverse function_;
  bool transposes_;
};

RCP<CrsMatrix> matrixOn(const RCP<const Graph>& graph, const std::function<void(double*)>& fill) {
  const EntryView values(Kokkos::view_alloc(Kokkos::WithoutInitializing, "LSCM: entries"),
                         graph->getLocalGraphDevice().entries.size());
  const auto host = Kokkos::create_mirror_view(values);
  fill(host.data());
  Kokkos::deep_copy(values, host);
  RCP<CrsMatrix> matrix = Teuchos::rcp(new CrsMatrix(graph, values));
  if (!matrix->isFillComplete()) matrix->fillComplete(graph->getDomainMap(), graph->getRangeMap());
  return matrix;
}

/// Of the listed pairs, which rise.
RCP<const Graph> graphOf(const Pattern& pattern, const std::vector<int>* pairs, const RCP<const Map>& map,
                         const RCP<const Map>& columns) {
  const int count = pairs != nullptr ? length(*pairs) : pattern.count();
  Teuchos::ArrayRCP<std::size_t> start(pattern.size() + 1, 0);
  Teuchos::ArrayRCP<int> entries(count);
  for (int i = 0; i < count; ++i) {
    const int pair = pairs != nullptr ? (*pairs)[i] : i;
    ++start[pattern.rows[pair] + 1];
    entries[i] = pattern.columns[pair];
  }
  for (int i = 0; i < pattern.size(); ++i) start[i + 1] += start[i];
  const RCP<Graph> graph = Teuchos::rcp(new Graph(map, columns, start, entries));
  graph->expertStaticFillComplete(map, map);
  return graph;
}

/// out = keep out + matrix times in, for `width` columns from `first` on. With `magnitudes` the terms of the
/// product count by theirs. Tpetra's own product takes three times as long on so few columns.
template <int width, bool magnitudes>
void multiplyColumns(const LocalMatrix& matrix, const MultiVector& in, MultiVector& out, int first,
                     bool keep) {
  const auto x = in.getLocalViewDevice(Tpetra::Access::ReadOnly);
  const auto y = out.getLocalViewDevice(Tpetra::Access::ReadWrite);
  const std::ptrdiff_t inStride = x.stride(1);
  const std::ptrdiff_t outStride = y.stride(1);
  const double* const from = x.data() + first * inStride;
  double* const to = y.data() + first * outStride;
  const auto* const start = matrix.graph.row_map.data();
  const int* const columns = matrix.graph.entries.data();
  const double* const values = matrix.values.data();
  Kokkos::parallel_for(
      "LSCM: sparse product", Rows(0, matrix.numRows()), KOKKOS_LAMBDA(int i) {
        double sums[width] = {};
        for (auto p = start[i]; p < start[i + 1]; ++p) {
          for (int j = 0; j < width; ++j) {
            const double term = values[p] * from[j * inStride + columns[p]];
            sums[j] += magnitudes ? fabs(term) : term;
          }
        }
        for (int j = 0; j < width; ++j)
          to[j * outStride + i] = keep ? to[j * outStride + i] + sums[j] : sums[j];
      });
}

/// The same for all columns, with their ghosts.
void multiply(const CrsMatrix& matrix, const Vectors& in, const Vectors& out, bool keep, bool magnitudes,
              RCP<MultiVector>& ghosted) {
  RCP<MultiVector> x = in.tpetra();
  if (const auto import = matrix.getCrsGraph()->getImporter(); !import.is_null()) {
    if (ghosted.is_null() || ghosted->getNumVectors() < x->getNumVectors())
      ghosted = Teuchos::rcp(new MultiVector(matrix.getColMap(), x->getNumVectors()));
    const RCP<MultiVector> part = ghosted->subViewNonConst(Teuchos::Range1D(0, in.count() - 1));
    part->doImport(*x, *import, Tpetra::INSERT);
    x = part;
  }
  const LocalMatrix local = matrix.getLocalMatrixDevice();
  const RCP<MultiVector> y = out.tpetra();
  if (magnitudes) return multiplyColumns<1, true>(local, *x, *y, 0, keep);
  constexpr std::array kernels{multiplyColumns<1, false>, multiplyColumns<2, false>,
                               multiplyColumns<3, false>, multiplyColumns<4, false>};
  for (int first = 0; first < in.count(); first += length(kernels))
    kernels[std::min(in.count() - first, length(kernels)) - 1](local, *x, *y, first, keep);
}

bool hasSameValues(const CrsMatrix& a, const CrsMatrix& b) {
  const EntryView first = a.getLocalMatrixDevice().values;
  const EntryView second = b.getLocalMatrixDevice().values;
  int differences = 0;
  Kokkos::parallel_reduce(
      "LSCM: compare entries", Rows(0, first.size()),
      KOKKOS_LAMBDA(int p, int& count) { count += first(p) != second(p) ? 1 : 0; }, differences);
  return differences == 0;
}

class MatrixPencil final : public Pencil {
 public:
  MatrixPencil(const SparseEquations& equations, double t, const Vectors& x, const Vectors& dx,
               std::shared_ptr<const Lineariser::Graphs> graphs, const SparseJacobians& jacobians)
      : Pencil(equations, t, x, dx), graphs_(std::move(graphs)) {
    b_ = matrixOn(graphs_->all,
                  [&](double* to) { std::copy(jacobians.byValue.begin(), jacobians.byValue.end(), to); });
    e_ = matrixOn(graphs_->slopes, [&](double* to) {
      for (const int pair : graphs_->slopePairs) *to++ = jacobians.bySlope[pair];
    });
  }

  Vectors apply(const Vectors& values, const Vectors& slopes) const override {
    return product(values, slopes, false);
  }
  Vectors terms(const Vectors& values, const Vectors& slopes) const override {
    return product(values, slopes, true);
  }

  void addTransposed(const Vectors& r, const Vectors& values, const Vectors& slopes) const override {
    if (values) b_->apply(*r.tpetra(), *values.tpetra(), Teuchos::TRANS, 1, 1);
    e_->apply(*r.tpetra(), *slopes.tpetra(), Teuchos::TRANS, 1, 1);
  }

  Operator shifted(double shift) const override { return plusSlopes({{e_.get(), shift}}); }

  std::shared_ptr<const Pencil> lessTurning(const Pencil& earlier, const Pencil& later,
                                            double apart) const override {
    const auto& first = dynamic_cast<const MatrixPencil&>(earlier);
    const auto& second = dynamic_cast<const MatrixPencil&>(later);
    if (first.graphs_ != graphs_ || second.graphs_ != graphs_) return nullptr;
    const auto result = std::make_shared<MatrixPencil>(*this);
    result->b_ = plusSlopes({{first.e_.get(), 1 / apart}, {second.e_.get(), -1 / apart}});
    return result;
  }

  bool equals(const Pencil& other) const override {
    const auto& second = dynamic_cast<const MatrixPencil&>(other);
    return second.graphs_ == graphs_ &&
           !x_.share().team().any(!hasSameValues(*b_, *second.b_) || !hasSameValues(*e_, *second.e_));
  }
  const void* shape() const override { return graphs_->all.get(); }

  std::optional<std::pair<Vectors, Vectors>> diagonals() const override {
    const Pattern& pattern = *graphs_->pattern;
    const auto b = b_->getLocalMatrixHost().values;
    const auto e = e_->getLocalMatrixHost().values;
    std::vector<double> ofB(pattern.size());
    std::vector<double> ofE(pattern.size());
    bool others = false;
    for (std::size_t p = 0; p < e.size(); ++p) {
      const int pair = graphs_->slopePairs[p];
      const int i = pattern.rows[pair];
      if (e(p) == 0) continue;
      others |= pattern.columns[pair] != i;
      std::tie(ofB[i], ofE[i]) = std::pair(b(pair), e(p));
    }
    if (x_.share().team().any(others)) return std::nullopt;
    return std::pair(x_.holding(ofB), x_.holding(ofE));
  }

 private:
  Vectors product(const Vectors& values, const Vectors& slopes, bool magnitudes) const {
    Vectors result = x_.unset(std::max(values.count(), slopes.count()));
    if (values) multiply(*b_, values, result, false, magnitudes, graphs_->ghosted);
    if (slopes) multiply(*e_, slopes, result, values.count() > 0, magnitudes, graphs_->ghosted);
    return result;
  }

  /// B plus multiples of matrices on the graph of E.
  RCP<CrsMatrix> plusSlopes(const std::vector<std::pair<const CrsMatrix*, double>>& terms) const {
    return matrixOn(graphs_->all, [&](double* to) {
      const auto b = b_->getLocalMatrixHost().values;
      std::copy_n(b.data(), b.size(), to);
      for (const auto& [matrix, factor] : terms) {
        const auto e = matrix->getLocalMatrixHost().values;
        for (std::size_t p = 0; p < e.size(); ++p) to[graphs_->slopePairs[p]] += factor * e(p);
      }
    });
  }

  std::shared_ptr<const Lineariser::Graphs> graphs_;
  RCP<CrsMatrix> b_;
  RCP<CrsMatrix> e_;
};

class DifferencePencil final : public Pencil {
 public:
  DifferencePencil(const SparseEquations& equations, double t, const Vectors& x, const Vectors& dx,
                   const Vectors& sizes, long long& count)
      : Pencil(equations, t, x, dx), sizes_(sizes.copy()), count_(count), f_(residual(x_, dx_)) {}

  Vectors apply(const Vectors& values, const Vectors& slopes) const override {
    // The square root of epsilon balances the two errors of a one-sided difference.
    constexpr double relativeStep = 0x1p-26;
    Vectors result = x_.filled(std::max(values.count(), slopes.count()), 0);
    const double rate = std::max(1.0, dx_.largest(sizes_));
    for (int j = 0; j < result.count(); ++j) {
      const double size = std::max(values ? values.column(j).largest(sizes_) : 0,
                                   slopes ? slopes.column(j).largest(sizes_) / rate : 0);
      if (size == 0) continue;
      // Derivatives mostly enter linearly, so that alone they bear a long step, which rounds less.
      const double step = (values ? relativeStep : std::sqrt(relativeStep)) / size;
      result.column(j)
          .assign(residual(values ? x_.copy().add(step, values.column(j)) : x_,
                           slopes ? dx_.copy().add(step, slopes.column(j)) : dx_))
          .add(-1, f_)
          .scale(1 / step);
    }
    return result;
  }

  Vectors terms(const Vectors& values, const Vectors& slopes) const override {
    // Random signs rarely cancel in all of so many products.
    constexpr int probes = 3;
    const auto part = [&](const Vectors& v, bool isSlope) {
      const Vectors signs = x_.random(probes, 0).multiply(v);
      return (isSlope ? apply({}, signs) : apply(signs, {})).envelope();
    };
    Vectors result = x_.filled(1, 0);
    if (values) result.add(2, part(values, false));
    if (slopes) result.add(2, part(slopes, true));
    return result;
  }

  void addTransposed(const Vectors& /*r*/, const Vectors& /*values*/,
                     const Vectors& /*slopes*/) const override {
    throw std::invalid_argument("The least-squares step needs transposed products. Give the model its W.");
  }

  Operator shifted(double shift) const override {
    return Teuchos::rcp(new ColumnOperator(
        x_.map(),
        [this, shift](const std::vector<double>& v, bool /*transposed*/) {
          const Vectors values = x_.holding(v);
          return apply(values, values.copy().scale(shift)).values();
        },
        false));
  }

 private:
  Vectors residual(const Vectors& x, const Vectors& dx) const {
    Vectors f = x.unset(1);
    ++count_;
    equations_.residual({t_}, x.read(), dx.read(), f.write());
    return f;
  }

  Vectors sizes_;
  long long& count_;
  Vectors f_;
};

}  // namespace

Pencil::Operator Pencil::hostInverse(double shift) const {
  return Teuchos::rcp(
      new ColumnOperator(x_.map(), equations_.inverse(t_, x_.read(), dx_.read(), shift), true));
}

Lineariser::Lineariser(const SparseEquations& equations, const MemoryBudget& budget, Vectors differentiated)
    : equations_(equations), budget_(budget), differentiated_(std::move(differentiated)) {}

std::shared_ptr<const Pencil> Lineariser::operator()(double t, const Vectors& x, const Vectors& dx,
                                                     const Vectors& sizes, long long& count) {
  // For each pair: the derivatives as they arrive and as matrices, and the shifted matrix.
  constexpr double bytesPerPair = 5 * sizeof(double);
  if (graphs_) budget_.require(bytesPerPair * graphs_->pattern->count(), "The Jacobians");
  const std::optional<SparseJacobians> jacobians = equations_.jacobians(t, x.read(), dx.read());
  if (!jacobians) return std::make_shared<DifferencePencil>(equations_, t, x, dx, sizes, count);

  const Pattern& pattern = *jacobians->pattern;
  const bool known = graphs_ && graphs_->pattern.get() == &pattern;
  const std::vector<int> none;
  const std::vector<int>& before = known ? graphs_->slopePairs : none;
  std::vector<int> pairs;
  for (int pair = 0, next = 0; pair < pattern.count(); ++pair) {
    const bool had = next < length(before) && before[next] == pair;
    if (had) ++next;
    if (had || jacobians->bySlope[pair] != 0) pairs.push_back(pair);
  }
  if (x.share().team().any(!known || pairs.size() > before.size())) {
    const Halo& halo = *jacobians->halo;
    std::vector<double> uses(halo.size());
    for (const int pair : pairs)
      uses[pattern.columns[pair]] += std::isfinite(jacobians->bySlope[pair]) ? 1 : 0;
    uses = halo.collect(uses);
    for (double& use : uses) use = std::min(use, 1.0);
    differentiated_.raise(x.holding(uses));

    RCP<const Graph> all = known ? graphs_->all : Teuchos::null;
    if (!known) {
      std::vector<GlobalIndex> places(halo.size());
      for (int j = 0; j < halo.size(); ++j) places[j] = halo.place(j);
      const bool hasGhosts = x.share().team().any(halo.size() > x.share().count());
      all = graphOf(pattern, nullptr, x.map(), hasGhosts ? listedMap(places, x.map()->getComm()) : x.map());
    }
    const auto isOwn = [&](int pair) { return pattern.columns[pair] < pattern.size(); };
    const bool readsGhosts = x.share().team().any(!std::all_of(pairs.begin(), pairs.end(), isOwn));
    const RCP<const Graph> slopes =
        graphOf(pattern, &pairs, x.map(), readsGhosts ? all->getColMap() : x.map());
    graphs_ = std::make_shared<Graphs>(Graphs{jacobians->pattern, all, slopes, std::move(pairs)});
  }
  return std::make_shared<MatrixPencil>(equations_, t, x, dx, graphs_, *jacobians);
}

}  // namespace LSCM::Details
