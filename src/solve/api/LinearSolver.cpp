#include <stdexcept>

#include "base/Access.hpp"
#include "base/Failure.hpp"
#include "base/Stopwatch.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"
#include "linear/block/BlockQr.hpp"
#include "linear/sparse/ConstrainedSolver.hpp"
#include "solve/api/SystemData.hpp"

namespace LSCM {

using namespace Details;

struct Details::LinearSolverData {
  std::shared_ptr<const SystemData> system;
  Options options;
  Report factored;
  std::unique_ptr<ConstrainedSolver> solver;  ///< null if factoring failed
};

namespace {

/// The block QR on Tpetra vectors. Its solutions are continuous, so it has no use for s.
class BlockQrOnVectors final : public ConstrainedSolver {
 public:
  explicit BlockQrOnVectors(Origin& origin) : origin_(origin) {
    Collocation& collocation = *origin.collocation;
    collocation.team().together([&] {
      residual_.emplace(collocation.tiling());
      qr_.emplace(collocation, seconds_);
      step_ = collocation.zero();
    });
    qr_->factor(*origin.point, *residual_);
  }

  void solve(const MultiVector& r, const MultiVector& /*s*/, const MultiVector& /*base*/,
             MultiVector& c) override {
    std::vector<double> values(c.getLocalLength());
    for (int column = 0; column < static_cast<int>(r.getNumVectors()); ++column) {
      origin_.assembly->toResidual(r, column, *residual_);
      qr_->solve(*origin_.point, *residual_, *step_);
      origin_.assembly->coordinates().fromFunction(*step_, step_->range(), values.data());
      setLocalValues(c, values.data(), column);
    }
  }

 private:
  Origin& origin_;
  Seconds seconds_;
  std::optional<Residual> residual_;
  std::optional<BlockQr> qr_;
  std::optional<Piecewise> step_;
};

double largestNorm(const MultiVector& vectors) {
  Teuchos::Array<double> norms(static_cast<long>(vectors.getNumVectors()));
  vectors.norm2(norms());
  double largest = 0;
  for (const double norm : norms) largest = worst(largest, norm);
  return largest;
}

void solveAndRefine(LinearSolverData& data, const MultiVector& r, MultiVector& c, Report& report) {
  const SystemData& system = *data.system;
  MultiVector residual(r, Teuchos::Copy);
  MultiVector gaps(system.constraints->getRangeMap(), r.getNumVectors());
  MultiVector step(c.getMap(), r.getNumVectors());
  c.putScalar(0);
  for (const int steps = data.options.refinement == Refinement::None ? 1 : 2; report.iterations < steps;) {
    data.solver->solve(residual, gaps, c, step);
    ++report.iterations;
    c.update(1, step, 1);
    Tpetra::deep_copy(residual, r);
    system.matrix->apply(c, residual, Teuchos::NO_TRANS, -1, 1);
    system.constraints->apply(c, gaps, Teuchos::NO_TRANS, -1, 0);
  }
  report.residual = largestNorm(residual);
  if (!std::isfinite(*report.residual))
    throw Failure{Status::Singular, "The solution overflows, or the problem is singular."};
}

}  // namespace

LinearSolver::LinearSolver(const System& system, const Teuchos::ParameterList& parameters)
    : data_(std::make_shared<LinearSolverData>()) {
  data_->system = Access::data(system);
  data_->system->team.together([&] { data_->options = parseOptions(parameters); });
  Origin* const origin =
      data_->system->origin && data_->system->origin->assembly ? data_->system->origin.get() : nullptr;
  if (!origin && data_->options.method == Method::BlockQr)
    throw std::invalid_argument(
        "The block QR needs a System from Solver::assemble, with dense blocks. Choose another \"Linear "
        "Solver\".");
  Report& report = data_->factored;
  report.warnings = data_->options.warnings;
  report.rows = static_cast<long long>(system.matrix()->getRangeMap()->getGlobalNumElements());
  report.columns = static_cast<long long>(system.matrix()->getDomainMap()->getGlobalNumElements());
  report.factorisations = 1;
  try {
    const Stopwatch watch(report.seconds.factor);
    if (data_->options.isSparse() || !origin) {
      data_->solver =
          makeConstrainedSolver(system.matrix(), system.constraints(), data_->options, data_->system->team);
    } else {
      data_->solver = std::make_unique<BlockQrOnVectors>(*origin);
    }
    report.status = Status::Solved;
    report.message = "The least-squares problem is solved.";
  } catch (const Failure& failure) {
    report.status = failure.status;
    report.message = failure.message;
  }
}

std::string LinearSolver::description() const {
  return concat("LSCM::LinearSolver{", data_->factored.rows, " x ", data_->factored.columns, ", ",
                data_->factored.status, '}');
}

Report LinearSolver::solve(const MultiVector& r, MultiVector& c) {
  checkMap(r, *data_->system->matrix->getRangeMap(), "The right-hand side");
  checkMap(c, *data_->system->matrix->getDomainMap(), "The vector of coefficients");
  if (r.getNumVectors() != c.getNumVectors()) {
    throw std::invalid_argument(concat("The right-hand side has ",
                                       counted(static_cast<long long>(r.getNumVectors()), "column"),
                                       ", but the coefficients have ", c.getNumVectors(), "."));
  }
  if (!std::isfinite(largestNorm(r))) throw std::invalid_argument("The right-hand side is not finite.");
  Report report = data_->factored;
  try {
    const Stopwatch watch(report.seconds.solve);
    if (data_->solver) solveAndRefine(*data_, r, c, report);
  } catch (const Failure& failure) {
    report.status = failure.status;
    report.message = failure.message;
  }
  report.seconds.total = report.seconds.factor + report.seconds.solve;
  return report;
}

}  // namespace LSCM
