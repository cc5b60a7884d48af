#pragma once

#include <Teuchos_Comm.hpp>
#include <Teuchos_Describable.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Teuchos_RCP.hpp>
#include <memory>

#include "LSCM_Analysis.hpp"
#include "LSCM_Derivatives.hpp"
#include "LSCM_Monitor.hpp"
#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"
#include "LSCM_System.hpp"

namespace LSCM {

namespace Details {
struct SolverData;
}

/// Solves differential-algebraic equations by overdetermined least-squares collocation (Hanke and März).
///
/// On each interval of a mesh the differentiated unknowns are continuous polynomials of degree N, and the
/// algebraic ones polynomials of degree N - 1. Their coefficients minimise the squared residuals of the
/// equations at M > N nodes t_ji of each interval j, with quadrature weights w_i, plus those of the
/// conditions:
///
///     sum_j h_j sum_i w_i |F(t_ji, x(t_ji), x'(t_ji))|^2  +  |g(x)|^2.
///
/// At index mu the error falls like h^(N - mu + 1). examples/01_pendulum.cpp is a whole program:
///
///     Teuchos::ParameterList parameters;
///     parameters.set("Tolerance", 1e-10);
///     const LSCM::Solution solution = LSCM::Solver(Tpetra::getDefaultComm(), parameters).solve(problem);
///
/// Every call is collective over the communicator. The caller initialises MPI and Kokkos, for instance with a
/// Tpetra::ScopeGuard. An exception on one rank is thrown on all. Timers whose names start with "LSCM:"
/// appear in Teuchos::TimeMonitor.
class Solver : public Teuchos::Describable {
 public:
  /// Throws std::invalid_argument for an unknown parameter or a bad value.
  explicit Solver(const Teuchos::RCP<const Teuchos::Comm<int>>& comm,
                  const Teuchos::ParameterList& parameters = Teuchos::ParameterList());

  Solution solve(const Problem& problem, const Monitor& monitor = Monitor()) const;

  /// The derivatives of a whole solution by some parameters of its problem, to this solver's tolerance. The
  /// problem's callbacks are called again.
  Sensitivities sensitivities(const Solution& solution, const std::vector<std::string>& parameters,
                              const Monitor& monitor = Monitor()) const;

  /// The derivatives of one number by all parameters, from an adjoint solve whose cost does not grow with
  /// their count. `name` is an integral, a free parameter, or an unknown or output at the end of the run.
  Gradient gradient(const Solution& solution, const std::string& name,
                    const Monitor& monitor = Monitor()) const;

  /// The index, the degrees of freedom and consistent initial values, without a solve along the interval.
  Analysis analyze(const Problem& problem) const;

  /// The discrete problem as Tpetra objects. It needs `Intervals` or `Mesh`. A nonlinear problem
  /// is linearised at its guess, and the coefficients are then those of the step from there.
  System assemble(const Problem& problem) const;

  /// Every parameter, with its default and a line of documentation. Many keys take several types, so the
  /// constructor validates them, and Teuchos skips this list where it is a sublist of valid parameters.
  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();

  /// One line; at a verbosity above low, describe() adds the parameters.
  std::string description() const override;
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = verbLevel_default) const override;

 private:
  std::shared_ptr<const Details::SolverData> data_;
};

}  // namespace LSCM
