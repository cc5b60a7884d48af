#include <Amesos2_MatrixAdapter.hpp>
#include <Amesos2_MultiVecAdapter.hpp>
#include <Amesos2_SolverCore_decl.hpp>
#include <Amesos2_SolverCore_def.hpp>
#include <Trilinos_Details_LinearSolver.hpp>
#include <Trilinos_Details_LinearSolverFactory.hpp>
#include <optional>
#include <stdexcept>

#include "LSCM_Spqr.hpp"
#include "base/Text.hpp"
#include "linear/sparse/Gather.hpp"
#include "linear/sparse/LeastSquares.hpp"

namespace LSCM::Details {
namespace {

using AmesosSolver = Amesos2::Solver<CrsMatrix, MultiVector>;
using Operator = Tpetra::Operator<double>;
using Teuchos::ParameterList;

class RankError : public std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Amesos2 asks for a template of this form. A wide matrix is factored as its transpose.
template <class Sparse, class Vectors>
class Spqr final : public Amesos2::SolverCore<Spqr, Sparse, Vectors> {
 public:
  using Core = Amesos2::SolverCore<Spqr, Sparse, Vectors>;
  using Adapter = Amesos2::MultiVecAdapter<Vectors>;
  static constexpr const char* name = "SPQR";

  Spqr(const RCP<const Sparse>& a, const RCP<Vectors>& x, const RCP<const Vectors>& b)
      : Core(a, x, b), matrix_(a) {}

  void setA(const RCP<const Sparse> a, Amesos2::EPhase keep) override {
    Core::setA(a, keep);
    matrix_ = a;
  }
  // Amesos2 would take ownership of the pointer.
  void setA(const Sparse* a, Amesos2::EPhase keep) override { setA(Teuchos::rcp(a, false), keep); }

  /// Amesos2 ignores a list of another name.
  AmesosSolver& setParameters(const RCP<ParameterList>& parameters) override {
    const RCP<ParameterList> named = Teuchos::parameterList(*parameters);
    named->setName("Amesos2");
    return Core::setParameters(named);
  }

  void setBudget(const std::optional<MemoryBudget>& budget) { qr_.setBudget(budget); }

  // The phases, as Amesos2::SolverCore calls them.

  bool matrixShapeOK_impl() const { return true; }

  bool loadA_impl(Amesos2::EPhase phase) {
    if (phase == Amesos2::PREORDERING) return false;
    team_ = Team(matrix_->getComm());
    rows_.emplace(*matrix_->getRangeMap(), team_);
    columns_.emplace(*matrix_->getDomainMap(), team_);
    tall_ = gatherMatrix(*matrix_, *rows_, *columns_, team_);
    if (isWide()) tall_ = tall_.transposed();
    return true;
  }

  int preOrdering_impl() { return 0; }

  int symbolicFactorization_impl() {
    onRoot([this] { qr_.analyse(tall_); });
    return 0;
  }

  int numericFactorization_impl() {
    std::vector<double> found(2);
    onRoot([&] {
      found = {1.0 * qr_.factor(tall_, rankTolerance_), static_cast<double>(qr_.factorEntries())};
    });
    team_.broadcast(found, 0);
    this->setNnzLU(static_cast<std::size_t>(found[1]));
    if (found[0] < tall_.columns)
      throw RankError(
          concat("the ", rows_->size(), " x ", columns_->size(), " matrix has rank ", found[0], "."));
    return 0;
  }

  int solve_impl(const Teuchos::Ptr<Adapter> x, const Teuchos::Ptr<const Adapter> b) const {
    const bool transposed = this->control_.useTranspose_;
    const RCP<const Map> bMap = transposed ? matrix_->getDomainMap() : matrix_->getRangeMap();
    const RCP<const Map> xMap = transposed ? matrix_->getRangeMap() : matrix_->getDomainMap();
    const auto count = static_cast<int>(b->getGlobalNumVectors());
    if (b->getGlobalLength() != bMap->getGlobalNumElements() ||
        x->getGlobalLength() != xMap->getGlobalNumElements() ||
        x->getGlobalNumVectors() != b->getGlobalNumVectors()) {
      throw std::invalid_argument(concat("The operator is ", bMap->getGlobalNumElements(), " x ",
                                         xMap->getGlobalNumElements(), ", but X is ", x->getGlobalLength(),
                                         " x ", x->getGlobalNumVectors(), " and B is ", b->getGlobalLength(),
                                         " x ", count, "."));
    }
    // Amesos2 wants storage even on a rank without rows.
    const int stride = std::max(1, localSize(*bMap));
    Matrix padded(stride, count);
    b->get1dCopy(Teuchos::arrayView(padded.data(), stride * count), stride, bMap.ptr(), Amesos2::DISTRIBUTED);
    Matrix whole = (transposed ? columns_ : rows_)->toRoot(padded);
    onRoot([&] { whole = transposed == isWide() ? qr_.leastSquares(whole) : qr_.shortest(whole); });
    const Matrix own = (transposed ? rows_ : columns_)->fromRoot(whole, count);
    padded = own.empty() ? Matrix(1, count) : own;
    x->put1dData(Teuchos::ArrayView<const double>(padded.data(), padded.rows() * count), padded.rows(),
                 xMap.ptr(), Amesos2::DISTRIBUTED);
    return 0;
  }

  void setParameters_impl(const RCP<ParameterList>& parameters) {
    rankTolerance_ = parameters->get("Rank Tolerance", rankTolerance_);
    if (!(rankTolerance_ >= 0 && rankTolerance_ < 1))
      throw std::invalid_argument(
          concat("\"Rank Tolerance\" is ", rankTolerance_, ", but must be in [0, 1)."));
  }

  RCP<const ParameterList> getValidParameters_impl() const {
    const RCP<ParameterList> parameters = Teuchos::parameterList();
    parameters->set("Rank Tolerance", defaultRankTolerance,
                    "The fraction of a column that has to be independent.");
    return parameters;
  }

 private:
  bool isWide() const { return rows_->size() < columns_->size(); }

  template <class Work>
  void onRoot(const Work& work) const {
    team_.together([&] {
      if (team_.rank() == 0) work();
    });
  }

  RCP<const Sparse> matrix_;
  Team team_;
  std::optional<Gather> rows_;
  std::optional<Gather> columns_;
  Triplets tall_;
  SparseQr qr_;
  double rankTolerance_ = defaultRankTolerance;
};

class SpqrLeastSquares final : public LeastSquares {
 public:
  SpqrLeastSquares(const RCP<const CrsMatrix>& matrix, const std::optional<MemoryBudget>& budget)
      : solver_(createSpqr(matrix)) {
    dynamic_cast<Spqr<CrsMatrix, MultiVector>&>(*solver_).setBudget(budget);
    if (matrix->getRangeMap()->getGlobalNumElements() < matrix->getDomainMap()->getGlobalNumElements())
      throw rankLoss("it has fewer rows than unknowns.");
    factor();
  }

  bool refactor(const RCP<const CrsMatrix>& matrix) override {
    solver_->setA(matrix, Amesos2::SYMBFACT);
    factor();
    return true;
  }

  void solve(const MultiVector& b, MultiVector& x) override { solver_->solve(&x, &b); }

 private:
  void factor() {
    try {
      solver_->numericFactorization();
    } catch (const RankError& error) {
      throw rankLoss(error.what());
    }
  }

  RCP<AmesosSolver> solver_;
};

class FactorySolver final : public Trilinos::Details::LinearSolver<MultiVector, Operator, double> {
 public:
  void setMatrix(const RCP<const Operator>& a) override {
    matrix_ = Teuchos::rcp_dynamic_cast<const CrsMatrix>(a);
    if (!a.is_null() && matrix_.is_null()) throw std::invalid_argument("SPQR needs a Tpetra::CrsMatrix.");
    solver_ = a.is_null() ? Teuchos::null : createSpqr(matrix_);
    if (!a.is_null()) solver_->setParameters(parameters_);
  }
  RCP<const Operator> getMatrix() const override { return matrix_; }
  void setParameters(const RCP<ParameterList>& parameters) override {
    parameters_ = parameters.is_null() ? Teuchos::parameterList() : parameters;
    if (!solver_.is_null()) solver_->setParameters(parameters_);
  }
  void symbolic() override { solver().symbolicFactorization(); }
  void numeric() override { solver().numericFactorization(); }
  void solve(MultiVector& x, const MultiVector& b) override { solver().solve(&x, &b); }

 private:
  AmesosSolver& solver() {
    if (solver_.is_null()) throw std::logic_error("Call setMatrix first.");
    return *solver_;
  }

  RCP<const CrsMatrix> matrix_;
  RCP<ParameterList> parameters_ = Teuchos::parameterList();
  RCP<AmesosSolver> solver_;
};

class Factory final : public Trilinos::Details::LinearSolverFactory<MultiVector, Operator, double> {
 public:
  RCP<Trilinos::Details::LinearSolver<MultiVector, Operator, double>> getLinearSolver(
      const std::string& name) override {
    if (name != "SPQR")
      throw std::invalid_argument(concat("LSCM has no linear solver \"", name, "\", only \"SPQR\"."));
    return Teuchos::rcp(new FactorySolver());
  }
};

}  // namespace

std::unique_ptr<LeastSquares> makeSpqrLeastSquares(const RCP<const CrsMatrix>& matrix,
                                                   const LinearOptions& options) {
  return std::make_unique<SpqrLeastSquares>(matrix, options.budget);
}

}  // namespace LSCM::Details

namespace LSCM {

using namespace Details;

RCP<AmesosSolver> createSpqr(const RCP<const CrsMatrix>& matrix, const RCP<MultiVector>& x,
                             const RCP<const MultiVector>& b) {
  if (matrix.is_null() || !matrix->isFillComplete())
    throw std::invalid_argument("SPQR needs a fill-complete matrix.");
  return Teuchos::rcp(new Spqr<CrsMatrix, MultiVector>(matrix, x, b));
}

void registerLinearSolverFactory() {
  Trilinos::Details::registerLinearSolverFactory<MultiVector, Operator, double>("LSCM",
                                                                                std::make_shared<Factory>());
}

}  // namespace LSCM
