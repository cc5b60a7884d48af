#include "linear/shifted/module/IterativeSolver.hpp"

#include <Tpetra_RowMatrixTransposer.hpp>
#include <stdexcept>

#include "linear/shifted/HostAccess.hpp"
#include "linear/shifted/module/CalibratedSystem.hpp"

namespace LSCM::Details {
namespace {

// ShiftedSolver::factorCost counts solves of this many columns.
constexpr double columnsPerSolve = 6;
// What the host spends on its inverse is unknown. This many applications are usual for a sparse
// factorisation.
constexpr double hostBuildCost = 40;
// The scales, the known solution, and the vectors of an iteration beside its basis.
constexpr double workVectors = 10;
// Tpetra transposes through a second copy.
constexpr double transposeBytesPerEntry = 2 * bytesPerEntry;

class IterativeSolver final : public ShiftedSolver {
 public:
  IterativeSolver(SolverRequest request, Preconditioning preconditioning)
      : request_(std::move(request)), preconditioning_(std::move(preconditioning)) {}

  bool factor(const ShiftedMatrix& matrix) override {
    if (usesHost() && matrix.inverse.is_null()) {
      throw std::invalid_argument(
          "The \"Shifted Solver\" is \"Host\", but the model supplies no solver or preconditioner. Supply "
          "one, or choose \"Automatic\".");
    }
    plain_.reset();
    transposed_.reset();
    transposeTried_ = false;
    matrix_ = matrix;
    plain_ = prepare(false);
    return plain_ != nullptr;
  }

  bool solve(MultiVector& x, bool transposed, double accuracy) override {
    if (!plain_) return false;
    if (transposed && !transposeTried_) {
      if (usesHost() && !(matrix_.w->hasTransposeApply() && matrix_.inverse->hasTransposeApply())) {
        throw std::invalid_argument(
            "This step needs transposed solves, which the model's operator or its inverse lacks. Give both a "
            "transposed apply, or supply W as a matrix and choose another \"Shifted Solver\".");
      }
      transposed_ = prepare(true);
      transposeTried_ = true;
    }
    CalibratedSystem* const system = (transposed ? transposed_ : plain_).get();
    return system != nullptr && system->solve(x, accuracy, *gmres_);
  }

  std::string name() const override {
    if (!usesHost()) return "Belos with " + request_.name;
    return isDirect() ? "the host's solver" : "Belos with the host's preconditioner";
  }
  bool isDirect() const override { return plain_ && plain_->isExact(); }
  double factorCost() const override {
    const double perSolve = plain_ ? plain_->iterationsPerSolve() : 1;
    return ((usesHost() ? hostBuildCost : preconditioning_.buildCost) + perSolve) /
           (columnsPerSolve * perSolve);
  }
  long long iterations() const override { return gmres_ ? gmres_->iterations() : 0; }

 private:
  bool usesHost() const { return !preconditioning_.build; }

  /// Returns null if the iteration fails on this matrix.
  std::unique_ptr<CalibratedSystem> prepare(bool transposed) {
    admit(transposed);
    auto system = std::make_unique<CalibratedSystem>(Applied{matrix_.w, transposed});
    if (!system->isUsable()) return nullptr;
    const Applied inverse = usesHost() ? Applied{matrix_.inverse, transposed} : Applied{build(transposed)};
    if (inverse.op.is_null()) return nullptr;
    if (!gmres_) gmres_ = std::make_unique<Gmres>(matrix_.w->getDomainMap(), request_.budget);
    return system->calibrate(inverse, usesHost(), *gmres_) ? std::move(system) : nullptr;
  }

  /// Few preconditioners can be applied transposed, so the transpose gets one of its own.
  RCP<const Operator> build(bool transposed) const {
    RCP<const CrsMatrix> w = Teuchos::rcp_dynamic_cast<const CrsMatrix>(matrix_.w);
    if (transposed) w = Tpetra::RowMatrixTransposer<double>(w).createTranspose();
    return preconditioning_.build(w, request_.team);
  }

  /// Later preconditioners take the place of the first.
  void admit(bool transposed) {
    bool& admitted = transposed ? transposeAdmitted_ : admitted_;
    if (admitted) return;
    double bytes = workVectors * sizeof(double) * localSize(*matrix_.w->getRangeMap());
    if (!usesHost()) {
      const auto entries = static_cast<double>(assembled(*matrix_.w).getLocalMatrixDevice().nnz());
      bytes += entries * (preconditioning_.bytesPerEntry + (transposed ? transposeBytesPerEntry : 0));
    }
    request_.budget.require(bytes, "The preconditioner and its vectors");
    admitted = true;
  }

  SolverRequest request_;
  Preconditioning preconditioning_;
  ShiftedMatrix matrix_;
  std::unique_ptr<Gmres> gmres_;
  std::unique_ptr<CalibratedSystem> plain_;
  std::unique_ptr<CalibratedSystem> transposed_;
  bool transposeTried_ = false;
  bool admitted_ = false;
  bool transposeAdmitted_ = false;
};

}  // namespace

std::unique_ptr<ShiftedSolver> makeIterativeSolver(const SolverRequest& request,
                                                   Preconditioning preconditioning) {
  return std::make_unique<IterativeSolver>(request, std::move(preconditioning));
}

}  // namespace LSCM::Details
