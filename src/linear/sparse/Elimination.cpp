#include <TpetraExt_MatrixMatrix.hpp>
#include <cmath>
#include <map>

#include "base/Text.hpp"
#include "linear/sparse/ConstrainedSolver.hpp"
#include "linear/sparse/Gather.hpp"
#include "linear/sparse/LeastSquares.hpp"

namespace LSCM::Details {
namespace {

using SparseRow = std::map<int, double>;

/// Brings the rows to unit length, and returns the factors.
std::vector<double> normaliseRows(Triplets& c) {
  std::vector<double> factors(c.rows);
  for (const Triplets::Entry& entry : c.entries)
    factors[entry.row] = std::hypot(factors[entry.row], entry.value);
  for (double& factor : factors) factor = factor > 0 ? 1 / factor : 1;
  for (Triplets::Entry& entry : c.entries) entry.value *= factors[entry.row];
  return factors;
}

/// SuiteSparseQR pivots only by passing over small columns. Asking for large pivots first, and for less only
/// while the rank is short, makes that a threshold pivoting.
std::vector<int> choosePivots(const Triplets& c) {
  constexpr double firstTolerance = 0.2;
  constexpr double relaxation = 8;
  std::vector<int> pivots;
  for (double tolerance = firstTolerance; length(pivots) < c.rows && tolerance > defaultRankTolerance;
       tolerance /= relaxation)
    pivots = independentColumns(c, tolerance);
  return pivots;
}

/// With C = Q [R1 R2] in pivot and free columns, the rows of Z = [-R1^-1 R2; I], whose columns span the null
/// space.
std::vector<SparseRow> nullSpace(const Triplets& c, const std::vector<int>& pivots) {
  std::vector<bool> isPivot(c.columns);
  for (const int j : pivots) isPivot[j] = true;
  std::vector<int> order = pivots;
  std::vector<SparseRow> z(c.columns);
  for (int j = 0; j < c.columns; ++j) {
    if (isPivot[j]) continue;
    z[j][length(order) - c.rows] = 1;
    order.push_back(j);
  }
  if (pivots.empty()) return z;
  std::vector<SparseRow> r(c.rows);
  for (const Triplets::Entry& entry : triangularFactor(c.select(order)).entries)
    r[entry.row][entry.column] = entry.value;
  for (int i = c.rows - 1; i >= 0; --i) {
    for (const auto& [j, value] : r[i]) {
      if (j == i) continue;
      for (const auto& [free, factor] : z[order[j]]) z[order[i]][free] -= value / r[i].at(i) * factor;
    }
  }
  return z;
}

/// Björck and Golub's direct elimination: c is a particular solution of C c = s plus Z y, where y minimises
/// |A Z y - r + A particular|. C is factored on rank 0.
class Elimination final : public ConstrainedSolver {
 public:
  Elimination(const RCP<const CrsMatrix>& a, const CrsMatrix& c, const LinearOptions& options, Team team)
      : a_(a), team_(std::move(team)), rows_(*c.getRangeMap(), team_), columns_(*c.getDomainMap(), team_) {
    Triplets whole = gatherMatrix(c, rows_, columns_, team_);
    std::vector<std::vector<double>> parts(team_.size());
    bool dependent = false;
    team_.together([&] {
      if (team_.rank() != 0) return;
      rowFactors_ = normaliseRows(whole);
      pivots_ = choosePivots(whole);
      dependent = length(pivots_) < whole.rows || pivotQr_.factor(whole.select(pivots_)) < whole.rows;
      if (dependent) return;
      const std::vector<SparseRow> z = nullSpace(whole, pivots_);
      for (int rank = 0; rank < team_.size(); ++rank) {
        for (const int row : columns_.places()[rank]) {
          parts[rank].push_back(length(z[row]));
          for (const auto& [column, value] : z[row])
            parts[rank].insert(parts[rank].end(), {1.0 * column, value});
        }
      }
    });
    if (team_.any(dependent))
      throw Failure{Status::Singular, concat("The ", whole.rows,
                                             " constraints are dependent. Remove those that repeat others.")};

    const std::vector<double> own = team_.exchange(parts);
    HostRows rows;
    for (auto next = own.begin(); next != own.end(); rows.endRow()) {
      for (auto count = static_cast<int>(*next++); count > 0; --count, next += 2)
        rows.add(static_cast<GlobalIndex>(next[0]), next[1]);
    }
    const RCP<const Map> free =
        contiguousMap(team_.rank() == 0 ? whole.columns - whole.rows : 0, a->getComm());
    nullSpace_ = makeMatrix(rows, free, a->getDomainMap());
    if (whole.columns == whole.rows) return;
    const RCP<CrsMatrix> reduced = Teuchos::rcp(new CrsMatrix(a->getRowMap(), 0));
    Tpetra::MatrixMatrix::Multiply(*a, false, *nullSpace_, false, *reduced);
    reduced_ = makeSpqrLeastSquares(reduced, options);
  }

  void solve(const MultiVector& r, const MultiVector& s, const MultiVector& /*base*/,
             MultiVector& c) override {
    setParticular(s, c);
    if (!reduced_) return;
    MultiVector residual(r, Teuchos::Copy);
    a_->apply(c, residual, Teuchos::NO_TRANS, -1, 1);
    MultiVector y(nullSpace_->getDomainMap(), r.getNumVectors());
    reduced_->solve(residual, y);
    nullSpace_->apply(y, c, Teuchos::NO_TRANS, 1, 1);
  }

 private:
  /// The solution of C c = s that is zero in the free columns.
  void setParticular(const MultiVector& s, MultiVector& c) const {
    Matrix targets = rows_.toRoot(localPart(s));
    const int count = targets.columns();
    Matrix whole;
    team_.together([&] {
      if (team_.rank() != 0) return;
      for (int j = 0; j < count; ++j)
        for (int i = 0; i < targets.rows(); ++i) targets(i, j) *= rowFactors_[i];
      const Matrix values = pivotQr_.leastSquares(targets);
      whole = Matrix(columns_.size(), count);
      for (int j = 0; j < count; ++j)
        for (int i = 0; i < values.rows(); ++i) whole(pivots_[i], j) = values(i, j);
    });
    setLocalPart(c, columns_.fromRoot(whole, count));
  }

  RCP<const CrsMatrix> a_;
  Team team_;
  Gather rows_;
  Gather columns_;
  std::vector<double> rowFactors_;
  std::vector<int> pivots_;
  SparseQr pivotQr_;
  RCP<const CrsMatrix> nullSpace_;
  std::unique_ptr<LeastSquares> reduced_;  ///< null if the constraints fix everything
};

}  // namespace

std::unique_ptr<ConstrainedSolver> makeElimination(const RCP<const CrsMatrix>& a, const CrsMatrix& c,
                                                   const LinearOptions& options, const Team& team) {
  return std::make_unique<Elimination>(a, c, options, team);
}

}  // namespace LSCM::Details
