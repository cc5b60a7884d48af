// Optimal control with Trilinos' ROL: minimise the integral of x^2 + u^2 for x' = u and x(0) = 1 on [0, 1].
// The control is a Chebyshev series, and one adjoint solve gives the gradient by all its coefficients. The
// least cost is tanh 1.

#include <LSCM.hpp>
#include <ROL_StdObjective.hpp>
#include <ROL_TypeU_LineSearchAlgorithm.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

namespace {

template <class Time, class Parameters>
auto control(Time t, Parameters p) {
  auto u = p[0];
  for (int k = 1; k < p.size(); ++k) u += p[k] * cos(k * acos(2 * t - 1));
  return u;
}

class Cost : public ROL::StdObjective<double> {
 public:
  Cost(LSCM::Solver solver, LSCM::Problem problem)
      : solver_(std::move(solver)), problem_(std::move(problem)) {}

  using ROL::StdObjective<double>::value;
  using ROL::StdObjective<double>::gradient;
  double value(const std::vector<double>& p, double& /*tolerance*/) override {
    return solveAt(p).parameter("cost");
  }
  void gradient(std::vector<double>& g, const std::vector<double>& p, double& /*tolerance*/) override {
    g = solver_.gradient(solveAt(p), "cost").derivatives;
  }

 private:
  LSCM::Solution solveAt(const std::vector<double>& p) {
    for (std::size_t k = 0; k < p.size(); ++k) problem_.set(problem_.parameters()[k].name, p[k]);
    return solver_.solve(problem_);
  }

  LSCM::Solver solver_;
  LSCM::Problem problem_;
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);

  std::vector<LSCM::Parameter> coefficients(8);
  for (std::size_t k = 0; k < coefficients.size(); ++k) coefficients[k].name = "u" + std::to_string(k);
  LSCM::Problem problem({"x"}, {0, 1}, coefficients,
                        [](auto t, auto /*x*/, auto dx, auto p, auto f) { f[0] = dx[0] - control(t, p); });
  problem.fix("x", 0, 1).integral(
      "cost", [](auto t, auto x, auto /*dx*/, auto p) { return x[0] * x[0] + pow(control(t, p), 2); });
  Cost cost(LSCM::Solver(Tpetra::getDefaultComm()), problem);

  ROL::ParameterList settings;
  settings.sublist("Status Test").set("Gradient Tolerance", 1e-6);
  const auto best = ROL::makePtr<std::vector<double>>(coefficients.size());
  ROL::StdVector<double> start(best);
  ROL::TypeU::LineSearchAlgorithm<double>(settings).run(start, start.dual(), cost, std::cout);

  double tolerance = 0;
  const double least = cost.value(*best, tolerance);
  std::cout << "The least cost is " << least << ", and tanh 1 is " << std::tanh(1) << ".\n";
  return std::abs(least - std::tanh(1)) < 1e-8 ? 0 : 1;
}
