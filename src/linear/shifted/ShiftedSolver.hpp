#pragma once

#include <Teuchos_RCP.hpp>
#include <Tpetra_Operator_fwd.hpp>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "LSCM_Types.hpp"
#include "base/MemoryBudget.hpp"
#include "base/Team.hpp"

namespace Teuchos {
class ParameterList;
}

namespace LSCM::Details {

using Operator = Tpetra::Operator<double>;

struct Determinant {
  double logarithm;  ///< of its magnitude
  int sign;
};

/// A shifted matrix W = sigma E + B. Its row, range and domain maps are one, which is one-to-one, and may be
/// neither contiguous nor have an entry on every rank. It is not scaled.
struct ShiftedMatrix {
  /// A CrsMatrix, which stays unchanged until the next one is factored. Only beside an `inverse` may it be
  /// another operator.
  Teuchos::RCP<const Operator> w;
  /// The host's own solver or preconditioner, if that is to be used.
  Teuchos::RCP<const Operator> inverse;
};

/// Solves W X = R for a few columns at once, many times for each W. All calls but the last four are
/// collective, and all give or throw the same on every rank.
class ShiftedSolver {
 public:
  virtual ~ShiftedSolver() = default;

  /// Every matrix that one solver gets has the same graph. Returns false if it is singular or not finite, or
  /// if an iteration does not converge on it. Throws std::length_error before it passes the memory budget.
  virtual bool factor(const ShiftedMatrix& matrix) = 0;
  /// Overwrites the columns, which have a constant stride, with W^-1 or W^-T times them. An iteration goes
  /// on until the relative error is about `accuracy`. Returns false if it fails.
  virtual bool solve(MultiVector& x, bool transposed, double accuracy) = 0;
  /// Of the last W, if the factors tell it.
  virtual std::optional<Determinant> determinant() const { return std::nullopt; }

  /// For the report, such as "UMFPACK" or "Belos with MueLu".
  virtual std::string name() const = 0;
  /// Whether a solve is one fixed linear map, whatever the accuracy.
  virtual bool isDirect() const { return true; }
  /// About how many solves of six columns take as long as factor(). It is counted, and not timed.
  virtual double factorCost() const = 0;
  /// Of an iterative solver, over all columns and matrices so far.
  virtual long long iterations() const { return 0; }
};

/// The values of the parameter "Shifted Solver" that this build can serve, "Automatic" first. "Host" is among
/// them, and stands for ShiftedMatrix::inverse.
std::vector<std::string> shiftedSolverNames();
bool isServed(const std::string& name);

/// Collective. `parameters` go to the package behind the name, and may be null. Throws std::invalid_argument,
/// with the way out, for a name that cannot be served.
std::unique_ptr<ShiftedSolver> makeShiftedSolver(const std::string& name,
                                                 const Teuchos::ParameterList* parameters, const Team& team,
                                                 const MemoryBudget& budget);

}  // namespace LSCM::Details
