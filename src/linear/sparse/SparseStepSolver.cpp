#include "linear/sparse/SparseStepSolver.hpp"

#include "base/Stopwatch.hpp"
#include "base/Tpetra.hpp"
#include "discrete/SparseAssembly.hpp"
#include "linear/sparse/ConstrainedSolver.hpp"

namespace LSCM::Details {
namespace {

class SparseStepSolver final : public StepSolver {
 public:
  SparseStepSolver(Collocation& collocation, Basis basis, const LinearOptions& options, Seconds& seconds)
      : team_(collocation.team()),
        assembly_(collocation, std::move(basis)),
        options_(options),
        seconds_(seconds) {}

  void factor(const Piecewise& x, Residual& residual) override {
    solver_.reset();
    {
      const Stopwatch watch(seconds_.assemble);
      assembly_.assemble(x, residual);
    }
    const Stopwatch watch(seconds_.factor);
    solver_ = makeConstrainedSolver(assembly_.matrix(), assembly_.constraints(), options_, team_);
  }

  double solve(const Piecewise& x, Residual& residual, Piecewise& step) override {
    const Stopwatch watch(seconds_.solve);
    const RCP<Vector> r = assembly_.toVector(residual);
    Vector c(assembly_.matrix()->getDomainMap());
    Vector base(c.getMap());
    std::vector<double> values(base.getLocalLength());
    assembly_.coordinates().fromFunction(x, x.range(), values.data());
    setLocalValues(base, values.data());
    solver_->solve(*r, *assembly_.gaps(x), base, c);
    assembly_.coordinates().toFunction(localValues(c).data(), step);
    assembly_.matrix()->apply(c, *r);
    return r->norm2();
  }

 private:
  Team team_;
  SparseAssembly assembly_;
  LinearOptions options_;
  Seconds& seconds_;
  std::unique_ptr<ConstrainedSolver> solver_;
};

}  // namespace

std::unique_ptr<StepSolver> makeSparseStepSolver(Collocation& collocation, Basis basis,
                                                 const LinearOptions& options, Seconds& seconds) {
  return std::make_unique<SparseStepSolver>(collocation, std::move(basis), options, seconds);
}

}  // namespace LSCM::Details
