#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Text.hpp"
#include "linear/sparse/ConstrainedSolver.hpp"
#include "linear/sparse/Gather.hpp"
#include "linear/sparse/LeastSquares.hpp"

namespace LSCM::Details {
namespace {

/// Minimises |A c - r|^2 + w^2 |C c - s|^2, as the problem without constraints in G = [w C; A].
class WeightedSolver : public ConstrainedSolver {
 public:
  WeightedSolver(const CrsMatrix& a, const CrsMatrix& c, double weight, const LinearOptions& options,
                 const Team& team)
      : weight_(weight) {
    HostRows rows;
    team.together([&] { rows = stack(hostRows(a), hostRows(c), options.rowOrder); });
    std::vector<GlobalIndex> indices;
    RCP<const Map> rowMap;
    if (options.rowOrder == RowOrder::ConstraintsFirst) {
      const std::vector<double> counts =
          team.allGather({1.0 * localSize(*c.getRowMap()), 1.0 * localSize(*a.getRowMap())});
      GlobalIndex next = 0;
      for (int part = 0; part < 2; ++part)
        for (int rank = 0; rank < team.size(); ++rank) {
          const auto count = static_cast<GlobalIndex>(counts[2 * rank + part]);
          for (GlobalIndex i = 0; rank == team.rank() && i < count; ++i) indices.push_back(next + i);
          next += count;
        }
      rowMap = listedMap(indices, a.getComm());
    }
    stacked_ = makeMatrix(rows, a.getDomainMap(), rowMap);
    backend_ = makeLeastSquares(stacked_, options, team);
  }

  void solve(const MultiVector& r, const MultiVector& s, const MultiVector& /*base*/,
             MultiVector& c) override {
    backend_->solve(stack(r, s), c);
  }

 protected:
  /// [w s; r] in the order of G's rows.
  MultiVector stack(const MultiVector& r, const MultiVector& s) const {
    const Matrix top = localPart(s);
    const Matrix bottom = localPart(r);
    Matrix values(length(source_), bottom.columns());
    for (int j = 0; j < values.columns(); ++j)
      for (int i = 0; i < values.rows(); ++i)
        values(i, j) =
            source_[i] < top.rows() ? weight_ * top(source_[i], j) : bottom(source_[i] - top.rows(), j);
    MultiVector g(stacked_->getRangeMap(), r.getNumVectors());
    setLocalPart(g, values);
    return g;
  }

  RCP<const CrsMatrix> stacked_;
  std::unique_ptr<LeastSquares> backend_;

 private:
  /// Interleaving sorts the rows by their first column, which for collocation gives the block bidiagonal
  /// form.
  HostRows stack(const HostRows& a, const HostRows& c, RowOrder order) {
    const auto constraints = static_cast<int>(c.count());
    const auto locate = [&](int row) {
      return row < constraints ? std::pair(&c, row) : std::pair(&a, row - constraints);
    };
    source_.resize(a.count() + c.count());
    std::iota(source_.begin(), source_.end(), 0);
    if (order == RowOrder::Interleaved) {
      std::vector<std::pair<GlobalIndex, bool>> keys;
      for (const int row : source_) {
        const auto [own, i] = locate(row);
        const GlobalIndex* const columns = own->columns.data();
        const GlobalIndex* const first =
            std::min_element(columns + own->start[i], columns + own->start[i + 1]);
        keys.emplace_back(own->start[i] == own->start[i + 1] ? 0 : *first, row < constraints);
      }
      std::stable_sort(source_.begin(), source_.end(), [&keys](int x, int y) { return keys[x] < keys[y]; });
    }
    HostRows rows;
    for (const int row : source_) {
      const auto [own, i] = locate(row);
      for (std::size_t p = own->start[i]; p < own->start[i + 1]; ++p)
        rows.add(own->columns[p], (row < constraints ? weight_ : 1) * own->values[p]);
      rows.endRow();
    }
    return rows;
  }

  double weight_;
  std::vector<int> source_;  ///< per row of G, its row in [C; A] on this rank
};

/// Van Loan's iteration in the form of Barlow and Vemulapati: each round moves the target of the weighted
/// constraints by what they miss, and corrects c with the same factors.
class DeferredCorrection final : public WeightedSolver {
 public:
  DeferredCorrection(const CrsMatrix& a, const RCP<const CrsMatrix>& c, const LinearOptions& options,
                     const Team& team)
      : WeightedSolver(a, *c, options.constraintWeight.value_or(1 / std::cbrt(epsilon)), options, team),
        constraints_(c),
        magnitudes_(magnitudes(*c)),
        options_(options) {}

  void solve(const MultiVector& r, const MultiVector& s, const MultiVector& base, MultiVector& c) override {
    WeightedSolver::solve(r, s, base, c);
    MultiVector target(s, Teuchos::Copy);
    MultiVector gap(s, Teuchos::Copy);
    MultiVector step(c.getMap(), c.getNumVectors());
    constraints_->apply(c, gap, Teuchos::NO_TRANS, -1, 1);
    double missed = 0;
    for (int round = 0; round < options_.mostCorrections; ++round) {
      target.update(1, gap, 1);
      MultiVector residual = stack(r, target);
      stacked_->apply(c, residual, Teuchos::NO_TRANS, -1, 1);
      backend_->solve(residual, step);
      c.update(1, step, 1);
      Tpetra::deep_copy(gap, s);
      constraints_->apply(c, gap, Teuchos::NO_TRANS, -1, 1);
      missed = relativeGap(gap, r, base, c);
      // The first correction closes the gaps, but still carries rounding errors that the large weight
      // amplified.
      if (missed <= options_.correctionTolerance && (round > 0 || options_.mostCorrections == 1)) return;
    }
    throw Failure{Status::NotConverged,
                  concat("Deferred correction still misses the constraints by a relative ", rounded(missed),
                         " after ", counted(options_.mostCorrections, "correction"),
                         ". Raise \"Constraint Weight\" or \"Maximum Corrections\".")};
  }

 private:
  /// The largest gap, relative to the constraints' terms and to the right-hand side.
  double relativeGap(const MultiVector& gap, const MultiVector& r, const MultiVector& base,
                     const MultiVector& c) const {
    if (gap.getGlobalLength() == 0) return 0;
    MultiVector sizes(c.getMap(), c.getNumVectors());
    sizes.update(1, base, 1, c, 0);
    sizes.abs(sizes);
    MultiVector terms(gap.getMap(), c.getNumVectors());
    magnitudes_->apply(sizes, terms);
    double largest = 0;
    for (std::size_t j = 0; j < c.getNumVectors(); ++j) {
      const double own = gap.getVector(j)->normInf();
      const double scale = std::max(terms.getVector(j)->normInf(), r.getVector(j)->normInf());
      largest = worst(largest, own == 0 ? 0 : own / scale);
    }
    return largest;
  }

  RCP<const CrsMatrix> constraints_;
  RCP<const CrsMatrix> magnitudes_;
  LinearOptions options_;
};

}  // namespace

std::unique_ptr<ConstrainedSolver> makeWeighting(const CrsMatrix& a, const RCP<const CrsMatrix>& c,
                                                 const LinearOptions& options, const Team& team) {
  if (options.method == Method::DeferredCorrection)
    return std::make_unique<DeferredCorrection>(a, c, options, team);
  return std::make_unique<WeightedSolver>(a, *c, options.constraintWeight.value_or(1), options, team);
}

}  // namespace LSCM::Details
