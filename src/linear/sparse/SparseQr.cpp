#include "linear/sparse/SparseQr.hpp"

#include <SuiteSparseQR.hpp>
#include <algorithm>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

using Index = SuiteSparse_long;
using Factorisation = SuiteSparseQR_factorization<double>;
template <class T>
using Owned = std::unique_ptr<T, std::function<void(T*)>>;

/// CHOLMOD's workspace. It outlives the objects that it adopts.
class Cholmod {
 public:
  Cholmod() {
    cholmod_l_start(&common_);
    common_.print = 0;
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod() { cholmod_l_finish(&common_); }

  cholmod_common* common() { return &common_; }

  void check(bool succeeded) const {
    if (succeeded) return;
    if (common_.status == CHOLMOD_OUT_OF_MEMORY || common_.status == CHOLMOD_TOO_LARGE)
      throw std::bad_alloc();
    throw std::runtime_error(concat("SuiteSparseQR failed with status ", common_.status, "."));
  }

  template <class T>
  Owned<T> adopt(T* object, int (*release)(T**, cholmod_common*)) {
    check(object != nullptr);
    return {object, [this, release](T* own) { release(&own, &common_); }};
  }

  Owned<Index> adopt(Index* indices, std::size_t count) {
    return {indices, [this, count](Index* own) { cholmod_l_free(count, sizeof(Index), own, &common_); }};
  }

  Owned<cholmod_sparse> compress(const Triplets& a) {
    const auto triplets =
        adopt(cholmod_l_allocate_triplet(a.rows, a.columns, a.entries.size(), 0, CHOLMOD_REAL, &common_),
              cholmod_l_free_triplet);
    for (const Triplets::Entry& entry : a.entries) {
      static_cast<Index*>(triplets->i)[triplets->nnz] = entry.row;
      static_cast<Index*>(triplets->j)[triplets->nnz] = entry.column;
      static_cast<double*>(triplets->x)[triplets->nnz++] = entry.value;
    }
    return adopt(cholmod_l_triplet_to_sparse(triplets.get(), 0, &common_), cholmod_l_free_sparse);
  }

  /// The top left corner of a matrix, filled up with zeros to so many rows.
  Owned<cholmod_dense> dense(const Matrix& a, std::size_t rows) {
    auto result = adopt(cholmod_l_zeros(rows, a.columns(), CHOLMOD_REAL, &common_), cholmod_l_free_dense);
    for (int j = 0; j < a.columns(); ++j)
      std::copy_n(&a(0, j), a.rows(), static_cast<double*>(result->x) + j * result->d);
    return result;
  }

  /// The R factor and the order of the columns.
  std::pair<Owned<cholmod_sparse>, std::vector<int>> triangularise(const Triplets& a, int ordering,
                                                                   double tolerance, Index& rank) {
    cholmod_sparse* r = nullptr;
    Index* order = nullptr;
    rank = SuiteSparseQR<double>(ordering, tolerance, Index{a.rows}, compress(a).get(), &r, &order, &common_);
    const Owned<Index> ownOrder = adopt(order, a.columns);
    std::vector<int> columns(a.columns);
    for (int j = 0; j < a.columns; ++j) columns[j] = order != nullptr ? static_cast<int>(order[j]) : j;
    return {adopt(r, cholmod_l_free_sparse), columns};
  }

 private:
  cholmod_common common_{};
};

Matrix topRows(const cholmod_dense& a, int rows) {
  Matrix result(rows, static_cast<int>(a.ncol));
  for (int j = 0; j < result.columns(); ++j)
    std::copy_n(static_cast<const double*>(a.x) + j * a.d, rows, &result(0, j));
  return result;
}

std::vector<Index> patternOf(const cholmod_sparse& a) {
  const auto* const start = static_cast<const Index*>(a.p);
  const auto* const rows = static_cast<const Index*>(a.i);
  std::vector<Index> pattern{static_cast<Index>(a.nrow)};
  pattern.insert(pattern.end(), start, start + a.ncol + 1);
  pattern.insert(pattern.end(), rows, rows + start[a.ncol]);
  return pattern;
}

}  // namespace

Triplets Triplets::transposed() const {
  Triplets result{columns, rows, entries};
  for (Entry& entry : result.entries) std::swap(entry.row, entry.column);
  return result;
}

Triplets Triplets::select(const std::vector<int>& chosen) const {
  std::vector<int> place(columns, -1);
  for (int j = 0; j < length(chosen); ++j) place[chosen[j]] = j;
  Triplets result{rows, length(chosen), {}};
  for (const Entry& entry : entries) {
    if (place[entry.column] >= 0) result.entries.push_back({entry.row, place[entry.column], entry.value});
  }
  return result;
}

struct SparseQr::State {
  void analyse(cholmod_sparse& a) {
    qr = cholmod.adopt(SuiteSparseQR_symbolic<double>(SPQR_ORDERING_DEFAULT, 1, &a, cholmod.common()),
                       SuiteSparseQR_free<double>);
    pattern = patternOf(a);
    admitted = false;
  }
  /// The stack holds R, the reflections and the fronts. Later factors take the place of the first.
  void admit() {
    const auto& symbolic = *qr->QRsym;
    const auto words =
        static_cast<double>(symbolic.maxstack + symbolic.hisize + 2 * symbolic.rjsize + symbolic.anz);
    if (budget && !admitted) budget->require(sizeof(double) * words, "The sparse QR factors");
    admitted = true;
  }
  Owned<cholmod_dense> solve(int system, cholmod_dense* b) {
    return cholmod.adopt(SuiteSparseQR_solve<double>(system, qr.get(), b, cholmod.common()),
                         cholmod_l_free_dense);
  }
  Owned<cholmod_dense> multiply(int method, cholmod_dense* b) {
    return cholmod.adopt(SuiteSparseQR_qmult<double>(method, qr.get(), b, cholmod.common()),
                         cholmod_l_free_dense);
  }
  Matrix scaled(Matrix x) const {
    for (int j = 0; j < x.columns(); ++j)
      for (int i = 0; i < x.rows(); ++i) x(i, j) *= scales[i];
    return x;
  }

  Cholmod cholmod;
  Owned<Factorisation> qr;
  std::vector<Index> pattern;
  /// Powers of two that bring the columns near unit length, so that the rank test is relative to each.
  std::vector<double> scales;
  int rows = 0;
  std::optional<MemoryBudget> budget;
  bool admitted = false;
};

SparseQr::SparseQr() : state_(std::make_unique<State>()) {}

SparseQr::~SparseQr() = default;

void SparseQr::setBudget(std::optional<MemoryBudget> budget) { state_->budget = std::move(budget); }

void SparseQr::analyse(const Triplets& a) {
  if (a.columns > 0 && a.rows > 0) state_->analyse(*state_->cholmod.compress(a));
}

int SparseQr::factor(const Triplets& a, double rankTolerance) {
  State& s = *state_;
  s.rows = a.rows;
  s.scales.assign(a.columns, 1);
  if (a.columns == 0 || a.rows == 0) return 0;
  const Owned<cholmod_sparse> matrix = s.cholmod.compress(a);
  const auto* const start = static_cast<const Index*>(matrix->p);
  auto* const values = static_cast<double*>(matrix->x);
  for (int j = 0; j < a.columns; ++j) {
    Extended squares = 0;
    for (Index p = start[j]; p < start[j + 1]; ++p) squares += Extended(values[p]) * values[p];
    if (squares > 0) s.scales[j] = std::ldexp(1.0, -std::ilogb(std::sqrt(squares)));
    for (Index p = start[j]; p < start[j + 1]; ++p) values[p] *= s.scales[j];
  }
  if (s.pattern != patternOf(*matrix)) s.analyse(*matrix);
  s.admit();
  s.cholmod.check(
      SuiteSparseQR_numeric<double>(rankTolerance, matrix.get(), s.qr.get(), s.cholmod.common()) != 0);
  return static_cast<int>(s.qr->rank);
}

long long SparseQr::factorEntries() const { return state_->cholmod.common()->SPQR_istat[0]; }

Matrix SparseQr::leastSquares(const Matrix& b) const {
  State& s = *state_;
  if (s.scales.empty()) return {0, b.columns()};
  const auto reflected = s.multiply(SPQR_QTX, s.cholmod.dense(b, s.rows).get());
  return s.scaled(topRows(*s.solve(SPQR_RETX_EQUALS_B, reflected.get()), length(s.scales)));
}

Matrix SparseQr::shortest(const Matrix& b) const {
  State& s = *state_;
  if (s.scales.empty()) return {s.rows, b.columns()};
  const auto z = s.solve(SPQR_RTX_EQUALS_ETB, s.cholmod.dense(s.scaled(b), s.scales.size()).get());
  return topRows(*s.multiply(SPQR_QX, z.get()), s.rows);
}

Matrix SparseQr::solveR(const Matrix& z) const {
  State& s = *state_;
  if (s.scales.empty()) return z;
  return s.scaled(topRows(*s.solve(SPQR_RETX_EQUALS_B, s.cholmod.dense(z, s.rows).get()), z.rows()));
}

Matrix SparseQr::solveRTransposed(const Matrix& x) const {
  State& s = *state_;
  if (s.scales.empty()) return x;
  return topRows(*s.solve(SPQR_RTX_EQUALS_ETB, s.cholmod.dense(s.scaled(x), x.rows()).get()), x.rows());
}

std::vector<int> independentColumns(const Triplets& a, double tolerance) {
  Cholmod cholmod;
  Index rank = 0;
  std::vector<int> columns = cholmod.triangularise(a, SPQR_ORDERING_COLAMD, tolerance, rank).second;
  columns.resize(rank);
  return columns;
}

Triplets triangularFactor(const Triplets& a) {
  Cholmod cholmod;
  Index rank = 0;
  const auto [r, order] = cholmod.triangularise(a, SPQR_ORDERING_FIXED, SPQR_NO_TOL, rank);
  const auto* const start = static_cast<const Index*>(r->p);
  Triplets result{a.rows, a.columns, {}};
  for (int j = 0; j < a.columns; ++j) {
    for (Index p = start[j]; p < start[j + 1]; ++p)
      result.entries.push_back({static_cast<int>(static_cast<const Index*>(r->i)[p]), order[j],
                                static_cast<const double*>(r->x)[p]});
  }
  return result;
}

}  // namespace LSCM::Details
