#include <MueLu_CreateTpetraPreconditioner.hpp>

#include "base/Tpetra.hpp"
#include "linear/shifted/HostAccess.hpp"
#include "linear/shifted/module/Preconditioning.hpp"

namespace LSCM::Details {
namespace {

// The prolongators, the coarse matrices, and the products that form them.
constexpr double peakBytesPerEntry = 90;
constexpr double buildCost = 25;
// The coarsest matrix is factored on one rank, and every cycle waits for its solve.
constexpr int coarsestSize = 500;

Teuchos::ParameterList withDefaults(Teuchos::ParameterList list) {
  list.get("verbosity", "none");
  list.get("coarse: max size", coarsestSize);
  return list;
}

}  // namespace

Preconditioning mueLuPreconditioning(const Teuchos::ParameterList& parameters) {
  const auto build = [list = withDefaults(parameters)](const RCP<const CrsMatrix>& w,
                                                       const Team& team) -> RCP<const Operator> {
    // The smoothers divide by the diagonal.
    if (team.any(hasZeroDiagonal(*w))) return Teuchos::null;
    // MueLu writes into the list, and only reads the matrix.
    Teuchos::ParameterList own = list;
    const RCP<Operator> matrix = Teuchos::rcp_const_cast<CrsMatrix>(w);
    try {
      RCP<const Operator> cycle = MueLu::CreateTpetraPreconditioner(matrix, own);
      // The first cycle factors the coarsest matrix.
      Vector x(w->getRowMap());
      cycle->apply(Vector(w->getRowMap()), x);
      return cycle;
    } catch (const std::runtime_error&) {
      // Amesos2 tells every rank so that the coarsest matrix is singular.
      return Teuchos::null;
    }
  };
  return {build, peakBytesPerEntry, buildCost};
}

}  // namespace LSCM::Details
