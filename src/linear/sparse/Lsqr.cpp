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
#include "linear/sparse/MatrixFreeLsqr.hpp"

namespace LSCM::Details {
namespace {

using Operator = Tpetra::Operator<double>;
using Iteration = Belos::LSQRIter<double, MultiVector, Operator>;

/// The inverse of the R factor of each rank's own columns, with all rows that touch them.
class Preconditioner final : public Operator {
 public:
  Preconditioner(const RCP<const CrsMatrix>& matrix, const LinearOptions& options, const Team& team)
      : map_(matrix->getDomainMap()) {
    qr_.setBudget(options.budget);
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
          squares += Extended(columns.values[p]) * columns.values[p];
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
  /// It also stops when the gradient A^T r has fallen by `reduction`.
  StoppingTest(double reduction, int mostIterations)
      : reduction_(reduction), mostIterations_(mostIterations) {}

  Belos::StatusType checkStatus(Belos::Iteration<double, MultiVector, Operator>* iteration) override {
    // The preconditioned matrix has a norm near 1.
    const auto state = dynamic_cast<Iteration&>(*iteration).getState();
    if (firstGradient_ == 0) firstGradient_ = state.mat_resid_norm;
    converged_ = state.resid_norm <= epsilon * state.bnorm ||
                 state.mat_resid_norm <= epsilon * state.resid_norm ||
                 state.mat_resid_norm <= reduction_ * firstGradient_;
    const bool hopeless = !std::isfinite(state.mat_resid_norm) || iteration->getNumIters() >= mostIterations_;
    return status_ = converged_ || hopeless ? Belos::Passed : Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Undefined; }
  void print(std::ostream& /*out*/, int /*indent*/) const override {}
  bool converged() const { return converged_; }

 private:
  double reduction_;
  double firstGradient_ = 0;
  int mostIterations_;
  bool converged_ = false;
  Belos::StatusType status_ = Belos::Undefined;
};

/// One run from zero. Returns the count of iterations if it converged. The preconditioner may be null.
std::optional<int> iterateLsqr(const RCP<const Operator>& matrix, const RCP<const Operator>& preconditioner,
                               const Vector& b, Vector& x, double reduction, int mostIterations) {
  x.putScalar(0);
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MultiVector, Operator>(
      matrix, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
  problem->setRightPrec(preconditioner);
  problem->setProblem();
  problem->setLSIndex({0});
  const RCP<StoppingTest> test = Teuchos::rcp(new StoppingTest(reduction, mostIterations));
  Teuchos::ParameterList parameters;
  parameters.set("Lambda", 0.0);
  Iteration iteration(problem, Teuchos::rcp(new Belos::OutputManager<double>(Belos::Errors)), test,
                      parameters);
  iteration.iterate();
  return test->converged() ? std::optional(iteration.getNumIters()) : std::nullopt;
}

/// A map between Vectors as one between long vectors, whose entries are a rank's columns one after another.
class FlatOperator final : public Operator {
 public:
  using Function = std::function<Vectors(const Vectors&)>;
  FlatOperator(const Function& forward, const Function& backward, const Vectors& image, int columns)
      : forward_(forward),
        backward_(backward),
        in_(image.unset(columns)),
        out_(image.unset(image.count())),
        domain_(mapFor(in_)),
        range_(mapFor(out_)) {}

  RCP<const Map> getDomainMap() const override { return domain_; }
  RCP<const Map> getRangeMap() const override { return range_; }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    const bool forward = mode == Teuchos::NO_TRANS;
    const Vectors result = (forward ? forward_ : backward_)(read(x, forward ? in_ : out_)).scale(alpha);
    if (beta != 0) result.add(beta, read(y, forward ? out_ : in_));
    setLocalValues(y, result.read());
  }

  static const Vectors& read(const MultiVector& flat, const Vectors& to) {
    std::copy_n(flat.getData(0).get(), flat.getLocalLength(), to.write());
    return to;
  }

 private:
  static RCP<const Map> mapFor(const Vectors& v) {
    return contiguousMap(static_cast<std::size_t>(v.count()) * v.share().count(), v.map()->getComm());
  }

  const Function& forward_;
  const Function& backward_;
  Vectors in_;
  Vectors out_;
  RCP<const Map> domain_;
  RCP<const Map> range_;
};

class Lsqr final : public LeastSquares {
 public:
  Lsqr(const RCP<const CrsMatrix>& matrix, const LinearOptions& options, Team team)
      : matrix_(matrix),
        magnitudes_(magnitudes(*matrix)),
        mostIterations_(options.mostLsqrIterations),
        team_(std::move(team)),
        preconditioner_(Teuchos::rcp(new Preconditioner(matrix, options, team_))) {
    if (team_.size() > 1) checkRank();
  }

  void solve(const MultiVector& b, MultiVector& x) override {
    for (std::size_t j = 0; j < b.getNumVectors(); ++j) solveOne(*b.getVector(j), *x.getVectorNonConst(j));
  }

 private:
  /// One run of LSQR from zero.
  void iterate(const Vector& b, Vector& x) const {
    if (!iterateLsqr(matrix_, preconditioner_, b, x, 0, mostIterations_)) {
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
    constexpr double roundings = 100;
    const double allowed = roundings * epsilon * (terms.norm2() + b.norm2());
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
    // Scaled by the columns' lengths, the known entries are about 1.
    constexpr double mostError = 1e-2;
    if (!(found.norm2() < mostError)) throw rankLoss("the columns of several ranks are dependent.");
  }

  RCP<const CrsMatrix> matrix_;
  RCP<const CrsMatrix> magnitudes_;
  int mostIterations_;
  Team team_;
  RCP<Preconditioner> preconditioner_;
};

}  // namespace

Vectors lsqr(const std::function<Vectors(const Vectors&)>& a,
             const std::function<Vectors(const Vectors&)>& transposed, const Vectors& b, int columns,
             double reduction, int mostIterations, long long& iterations) {
  const double size = b.largest();
  if (size == 0) return b.filled(columns, 0);
  const FlatOperator matrix(a, transposed, b, columns);
  Vector right(matrix.getRangeMap());
  setLocalValues(right, b.copy().scale(1 / size).read());
  Vector x(matrix.getDomainMap());
  const std::optional<int> count =
      iterateLsqr(Teuchos::rcpFromRef(matrix), Teuchos::null, right, x, reduction, mostIterations);
  iterations += count.value_or(mostIterations);
  return count ? FlatOperator::read(x, b.unset(columns)).scale(size) : Vectors();
}

std::unique_ptr<LeastSquares> makeLsqrLeastSquares(const RCP<const CrsMatrix>& matrix,
                                                   const LinearOptions& options, const Team& team) {
  return std::make_unique<Lsqr>(matrix, options, team);
}

}  // namespace LSCM::Details
