#include <BelosLSQRIter.hpp>
#include <BelosLinearProblem.hpp>
#include <BelosOutputManager.hpp>
#include <BelosStatusTest.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Tpetra_RowMatrixTransposer.hpp>
#include <cmath>

#include "base/Noise.hpp"
#include "base/Text.hpp"
#include "linear/sparse/Gather.hpp"
#include "linear/sparse/LeastSquares.hpp"

namespace LSCM::Details {
namespace {

using Operator = Tpetra::Operator<double>;
using Iteration = Belos::LSQRIter<double, MultiVector, Operator>;

/// The inverse of the R factor of each rank's own columns, with all rows that touch them.
class Preconditioner final : public Operator {
 public:
  Preconditioner(const RCP<const CrsMatrix>& matrix, const Team& team) : map_(matrix->getDomainMap()) {
    const RCP<CrsMatrix> transposed = Tpetra::RowMatrixTransposer<double>(matrix).createTranspose();
    bool deficient = false;
    team.together([&] {
      const HostRows columns = hostRows(*transposed);
      const Map& rows = *transposed->getColMap();
      Triplets own{localSize(rows), localSize(*map_), {}};
      for (int j = 0; j < own.columns; ++j) {
        Extended squares = 0;
        for (std::size_t p = columns.start[j]; p < columns.start[j + 1]; ++p) {
          own.entries.push_back({rows.getLocalElement(columns.columns[p]), j, columns.values[p]});
          squares += columns.values[p] * columns.values[p];
        }
        lengths_.push_back(static_cast<double>(std::sqrt(squares)));
      }
      deficient = qr_.factor(own) < own.columns;
    });
    if (team.any(deficient)) throw rankLoss("the columns of one rank are dependent.");
  }

  RCP<const Map> getDomainMap() const override { return map_; }
  RCP<const Map> getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    MultiVector product(map_, x.getNumVectors(), false);
    setLocalPart(product,
                 mode == Teuchos::NO_TRANS ? qr_.solveR(localPart(x)) : qr_.solveRTransposed(localPart(x)));
    y.update(alpha, product, beta);
  }

  const std::vector<double>& columnLengths() const { return lengths_; }

 private:
  RCP<const Map> map_;
  SparseQr qr_;
  std::vector<double> lengths_;
};

/// Belos' own test for LSQR prints every iteration, and takes a large condition number for convergence.
class StoppingTest final : public Belos::StatusTest<double, MultiVector, Operator> {
 public:
  explicit StoppingTest(int mostIterations) : mostIterations_(mostIterations) {}

  Belos::StatusType checkStatus(Belos::Iteration<double, MultiVector, Operator>* iteration) override {
    // The preconditioned matrix has a norm near 1.
    const auto state = dynamic_cast<Iteration&>(*iteration).getState();
    converged_ =
        state.resid_norm <= epsilon * state.bnorm || state.mat_resid_norm <= epsilon * state.resid_norm;
    const bool hopeless = !std::isfinite(state.mat_resid_norm) || iteration->getNumIters() >= mostIterations_;
    return status_ = converged_ || hopeless ? Belos::Passed : Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Undefined; }
  void print(std::ostream& /*out*/, int /*indent*/) const override {}
  bool converged() const { return converged_; }

 private:
  int mostIterations_;
  bool converged_ = false;
  Belos::StatusType status_ = Belos::Undefined;
};

class Lsqr final : public LeastSquares {
 public:
  Lsqr(const RCP<const CrsMatrix>& matrix, int mostIterations, Team team)
      : matrix_(matrix),
        magnitudes_(magnitudes(*matrix)),
        mostIterations_(mostIterations),
        team_(std::move(team)),
        preconditioner_(Teuchos::rcp(new Preconditioner(matrix, team_))) {
    if (team_.size() > 1) checkRank();
  }

  void solve(const MultiVector& b, MultiVector& x) override {
    for (std::size_t j = 0; j < b.getNumVectors(); ++j) solveOne(*b.getVector(j), *x.getVectorNonConst(j));
  }

 private:
  /// One run of LSQR from zero.
  void iterate(const Vector& b, Vector& x) const {
    x.putScalar(0);
    const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, Operator>(
        matrix_, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
    problem->setRightPrec(preconditioner_);
    problem->setProblem();
    problem->setLSIndex({0});
    const RCP<StoppingTest> test = Teuchos::rcp(new StoppingTest(mostIterations_));
    Teuchos::ParameterList parameters;
    parameters.set("Lambda", 0.0);
    Iteration(problem, Teuchos::rcp(new Belos::OutputManager<double>(Belos::Errors)), test, parameters)
        .iterate();
    if (!test->converged()) {
      throw Failure{Status::NotConverged,
                    concat("LSQR did not converge in ", counted(mostIterations_, "iteration"),
                           ". Raise \"Maximum LSQR Iterations\", or use fewer ranks or a direct solver.")};
    }
  }

  /// Whether every column is orthogonal to the residual, up to the rounding errors in forming the residual.
  bool isOptimal(const Vector& b, const Vector& x, const Vector& residual) const {
    Vector own(x.getMap());
    own.abs(x);
    Vector terms(b.getMap());
    magnitudes_->apply(own, terms);
    const double allowed = 100 * epsilon * (terms.norm2() + b.norm2());
    matrix_->apply(residual, own, Teuchos::TRANS);
    const std::vector<double> gradient = localValues(own);
    bool exceeded = false;
    for (int j = 0; j < length(gradient); ++j)
      exceeded |= !(std::abs(gradient[j]) <= allowed * preconditioner_->columnLengths()[j]);
    return !team_.any(exceeded);
  }

  /// LSQR's recurrences drift from the true residual, so it is restarted on that at least once.
  void solveOne(const Vector& b, Vector& x) const {
    constexpr int mostRestarts = 5;
    Vector residual(b, Teuchos::Copy);
    Vector step(x.getMap());
    x.putScalar(0);
    for (int restart = 0; restart <= mostRestarts; ++restart) {
      iterate(residual, step);
      x.update(1, step, 1);
      Tpetra::deep_copy(residual, b);
      matrix_->apply(x, residual, Teuchos::NO_TRANS, -1, 1);
      if (restart > 0 && isOptimal(b, x, residual)) return;
    }
    throw Failure{Status::NotConverged,
                  "LSQR stopped at a point that is not a minimum. Use a direct solver."};
  }

  /// No rank sees a dependence between the columns of several, and LSQR would quietly pick one of the
  /// minimisers. So it has to recover a known vector from its image.
  void checkRank() const {
    const RCP<const Map> map = matrix_->getDomainMap();
    std::vector<double> values = preconditioner_->columnLengths();
    for (int j = 0; j < length(values); ++j) values[j] = noise(map->getGlobalElement(j)) / values[j];
    Vector known(map);
    setLocalValues(known, values.data());
    Vector image(matrix_->getRangeMap());
    matrix_->apply(known, image);
    Vector found(map);
    solveOne(image, found);
    found.update(-1, known, 1);
    setLocalValues(known, preconditioner_->columnLengths().data());
    found.elementWiseMultiply(1, known, found, 0);
    if (!(found.norm2() < 1e-2)) throw rankLoss("the columns of several ranks are dependent.");
  }

  RCP<const CrsMatrix> matrix_;
  RCP<const CrsMatrix> magnitudes_;
  int mostIterations_;
  Team team_;
  RCP<Preconditioner> preconditioner_;
};

}  // namespace

std::unique_ptr<LeastSquares> makeLsqrLeastSquares(const RCP<const CrsMatrix>& matrix, int mostIterations,
                                                   const Team& team) {
  return std::make_unique<Lsqr>(matrix, mostIterations, team);
}

}  // namespace LSCM::Details
