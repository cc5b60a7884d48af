#include "linear/shifted/module/Gmres.hpp"

// Belos' headers use this one without including it.
#include <Teuchos_SerialDenseMatrix.hpp>

#include <BelosBlockFGmresIter.hpp>
#include <BelosDGKSOrthoManager.hpp>
#include <BelosTpetraAdapter.hpp>
#include <cmath>

#include "base/Numbers.hpp"
#include "base/Tpetra.hpp"

namespace LSCM::Details {
namespace {

using Iteration = Belos::BlockFGmresIter<double, MultiVector, Operator>;

// Multigrid gains several digits within the first basis. Beyond the last, orthogonalising dominates the time.
constexpr int firstBasis = 6;
constexpr int longestBasis = 192;
// A restart loses little after a cycle that has cut the residual by this factor.
constexpr double goodCycle = 1e-2;
// With the longest basis, a cycle that gains less than this is stagnation.
constexpr double poorCycle = 0.5;

/// The iteration asks its problem for these two products alone.
class Problem final : public Belos::LinearProblem<double, MultiVector, Operator> {
 public:
  void setSystem(const Gmres::System& system) { system_ = system; }
  void applyOp(const MultiVector& x, MultiVector& y) const override { system_.matrix(x, y); }
  void applyRightPrec(const MultiVector& x, MultiVector& y) const override { system_.preconditioner(x, y); }

 private:
  Gmres::System system_;
};

double residualOf(const Belos::Iteration<double, MultiVector, Operator>& iteration) {
  std::vector<double> norms(1);
  iteration.getNativeResiduals(&norms);
  return norms[0];
}

class ResidualTest final : public Belos::StatusTest<double, MultiVector, Operator> {
 public:
  void setGoal(double goal) { goal_ = goal; }

  /// A NaN stops the iteration too.
  Belos::StatusType checkStatus(Belos::Iteration<double, MultiVector, Operator>* iteration) override {
    return status_ = residualOf(*iteration) > goal_ ? Belos::Failed : Belos::Passed;
  }
  Belos::StatusType getStatus() const override { return status_; }
  void reset() override { status_ = Belos::Undefined; }
  void print(std::ostream& /*out*/, int /*indent*/) const override {}

 private:
  double goal_ = 0;
  Belos::StatusType status_ = Belos::Undefined;
};

double norm(const MultiVector& x) { return x.getVector(0)->norm2(); }

}  // namespace

class Gmres::State {
 public:
  State(const RCP<const Map>& map, MemoryBudget budget)
      : budget_(std::move(budget)),
        residual_(Teuchos::rcp(new MultiVector(map, 1))),
        longest_(static_cast<int>(std::min<std::size_t>(longestBasis, map->getGlobalNumElements()))) {
    problem_->setRHS(residual_);
    resize(std::min(firstBasis, longest_));
  }

  double solve(const System& system, const MultiVector& b, MultiVector& x, bool fromZero, double tolerance) {
    const double size = norm(b);
    if (size == 0) return 0;
    problem_->setSystem(system);
    test_->setGoal(tolerance * size);
    if (fromZero) residual_->assign(b);
    double before = fromZero ? size : setResidual(system, b, x);
    while (before > tolerance * size && std::isfinite(before)) {
      const double recurred = cycle(before, x);
      if (recurred <= tolerance * size) return recurred / size;
      const double after = setResidual(system, b, x);
      // Where the true residual lags behind the recurrence, the errors of the products limit it.
      const bool exhausted = basis_ == longest_ || recurred < poorCycle * after;
      if (exhausted && after > poorCycle * before) return after / size;
      if (recurred > goodCycle * before && basis_ < longest_) resize(std::min(2 * basis_, longest_));
      before = after;
    }
    return before / size;
  }

  long long iterations() const { return iterations_; }

 private:
  void resize(int basis) {
    // Each direction is kept before and after the preconditioner.
    const double bytes =
        2.0 * (basis + 1 - basis_) * static_cast<double>(residual_->getLocalLength() * sizeof(double));
    budget_.require(bytes, "The vectors of GMRES");
    basis_ = basis;
    Teuchos::ParameterList list;
    list.set("Num Blocks", basis);
    iteration_.reset();
    iteration_ = std::make_unique<Iteration>(
        problem_, Teuchos::rcp(new Belos::OutputManager<double>()), test_,
        Teuchos::rcp(new Belos::DGKSOrthoManager<double, MultiVector, Operator>()), list);
  }

  double setResidual(const System& system, const MultiVector& b, const MultiVector& x) {
    system.matrix(x, *residual_);
    residual_->update(1, b, -1);
    return norm(*residual_);
  }

  /// From the residual of this norm. Returns the norm that the recurrence gives for the next.
  double cycle(double residualNorm, MultiVector& x) {
    residual_->scale(1 / residualNorm);
    const auto z = Teuchos::rcp(new Teuchos::SerialDenseMatrix<int, double>(1, 1));
    (*z)(0, 0) = residualNorm;
    Belos::GmresIterationState<double, MultiVector> start;
    start.V = residual_;
    start.z = z;
    iteration_->initializeGmres(start);
    try {
      iteration_->iterate();
    } catch (const Belos::GmresIterationOrthoFailure&) {
      // The Krylov space is invariant, so its last direction completes the solution.
      iteration_->updateLSQR(iteration_->getCurSubspaceDim());
    }
    iterations_ += iteration_->getCurSubspaceDim();
    const RCP<MultiVector> update = iteration_->getCurrentUpdate();
    if (update.is_null()) return residualNorm;
    x.update(1, *update, 1);
    // A singular operator also ends the recurrence at zero, but divides by zero on the way to x.
    return std::isfinite(norm(*update)) ? residualOf(*iteration_) : infinity;
  }

  MemoryBudget budget_;
  RCP<MultiVector> residual_;
  int longest_;
  int basis_ = 0;
  RCP<Problem> problem_ = Teuchos::rcp(new Problem());
  RCP<ResidualTest> test_ = Teuchos::rcp(new ResidualTest());
  std::unique_ptr<Iteration> iteration_;
  long long iterations_ = 0;
};

Gmres::Gmres(const RCP<const Map>& map, const MemoryBudget& budget)
    : state_(std::make_unique<State>(map, budget)) {}

Gmres::~Gmres() = default;

double Gmres::solve(const System& system, const MultiVector& b, MultiVector& x, bool fromZero,
                    double tolerance) {
  return state_->solve(system, b, x, fromZero, tolerance);
}

long long Gmres::iterations() const { return state_->iterations(); }

}  // namespace LSCM::Details
