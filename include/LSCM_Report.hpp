#pragma once

#include <iosfwd>
#include <optional>
#include <string>
#include <vector>

namespace LSCM {

/// How a solve ended. Misuse throws; a numerical outcome is one of these, and is the same on every rank.
enum class Status {
  Solved,           ///< there is a locally unique solution, and any tolerance in force is met
  Inaccurate,       ///< the accuracy was out of reach; the best solution is returned
  Underdetermined,  ///< the conditions do not fix the solution
  Inconsistent,     ///< conditions contradict each other or a constraint
  Singular,         ///< the equations are not regular, or the solution ends
  NotConverged      ///< an iteration failed, or a march reached a limit
};

/// "solved", "inaccurate", "underdetermined", "inconsistent", "singular" or "not_converged".
std::string toString(Status status);
std::ostream& operator<<(std::ostream& out, Status status);

/// Wall time on this rank.
struct Seconds {
  double assemble = 0;  ///< evaluating the model, and filling matrices and residuals
  double factor = 0;
  double solve = 0;
  double total = 0;
};

/// The work of an initial-value problem that was solved through shifted systems.
struct ShiftedWork {
  std::string solver;  ///< of the shifted systems, such as "UMFPACK" or "Belos with MueLu"
  long long squareSteps = 0;
  long long leastSquaresSteps = 0;
  long long evaluations = 0;       ///< of the residual at one point, apart from those for a Jacobian
  long long jacobians = 0;         ///< pairs of dF/dx and dF/dx'
  long long linearIterations = 0;  ///< of GMRES or LSQR on a whole step
  long long innerIterations = 0;   ///< of an iterative solver on one shifted system
};

/// An event that has fired.
struct Firing {
  double t = 0;
  std::string text;
  double timeError = 0;  ///< the estimated error of t
};

/// What a solve found, and what it cost. A field without a value is unknown.
struct Report {
  Status status = Status::NotConverged;
  std::string message;  ///< the diagnosis, with the way out
  std::vector<std::string> warnings;

  std::optional<int> index;  ///< 0 for an ordinary differential equation
  std::optional<int> degreesOfFreedom;

  /// Per unknown, the largest error on an interval over the sum of its largest magnitude there and of
  /// absolute tolerance / relative tolerance. The tolerance is met when none exceeds the relative tolerance.
  /// It is empty for a solution that stays distributed: see Solution.
  std::vector<double> errorEstimates;
  /// The largest of them, of the errors of discrete values, and of those of the events' times over the length
  /// of the run.
  std::optional<double> errorEstimate;

  std::optional<double> reached;  ///< where the solution ends; none if there is no solution
  int intervals = 0;
  int degree = 0;
  long long rows = 0;     ///< of the least-squares problem
  long long columns = 0;  ///< its coefficients, before continuity is imposed

  std::optional<double> residual;  ///< the Euclidean norm of the weighted residual
  int factorisations = 0;
  int iterations = 0;  ///< corrections computed, refinement included
  Seconds seconds;
  /// None if all steps were solved by dense factors, as those of a small model are.
  std::optional<ShiftedWork> shifted = std::nullopt;
  /// In the order in which they fired.
  std::vector<Firing> events = {};
};

/// A few lines for people to read.
std::ostream& operator<<(std::ostream& out, const Report& report);

}  // namespace LSCM
