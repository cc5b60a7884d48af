#include "base/Stopwatch.hpp"
#include "discrete/SpatialAssembly.hpp"
#include "linear/sparse/LeastSquares.hpp"
#include "linear/sparse/SparseStepSolver.hpp"
#include "problem/Application.hpp"

namespace LSCM::Details {
namespace {

class SpatialStepSolver final : public StepSolver {
 public:
  SpatialStepSolver(Collocation& collocation, bool forPrior, const LinearOptions& options, Seconds& seconds)
      : team_(collocation.problem().application->team()),
        assembly_(collocation, forPrior),
        options_(options),
        seconds_(seconds) {}

  void factor(const Piecewise& x, Residual& residual) override {
    {
      const Stopwatch watch(seconds_.assemble);
      matrix_ = assembly_.assemble(x, residual);
    }
    const Stopwatch watch(seconds_.factor);
    if (solver_ && solver_->refactor(matrix_)) return;
    solver_.reset();
    solver_ = makeLeastSquares(matrix_, options_, team_);
  }

  double solve(const Piecewise& /*x*/, Residual& residual, Piecewise& step) override {
    const Stopwatch watch(seconds_.solve);
    const RCP<Vector> r = assembly_.toVector(residual);
    Vector c(matrix_->getDomainMap());
    solver_->solve(*r, c);
    assembly_.toFunction(c, step);
    matrix_->apply(c, *r);
    return r->norm2();
  }

 private:
  Team team_;
  SpatialAssembly assembly_;
  LinearOptions options_;
  Seconds& seconds_;
  RCP<const CrsMatrix> matrix_;
  std::unique_ptr<LeastSquares> solver_;
};

}  // namespace

std::unique_ptr<StepSolver> makeSpatialStepSolver(Collocation& collocation, bool forPrior,
                                                  const LinearOptions& options, Seconds& seconds) {
  return std::make_unique<SpatialStepSolver>(collocation, forPrior, options, seconds);
}

}  // namespace LSCM::Details
