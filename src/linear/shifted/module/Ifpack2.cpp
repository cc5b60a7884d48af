#include <Ifpack2_Factory.hpp>
#include <stdexcept>

#include "base/Tpetra.hpp"
#include "linear/shifted/module/Preconditioning.hpp"

namespace LSCM::Details {
namespace {

// For ILU(1), which has two to three times the matrix's entries, and copies of the local matrix and graph.
constexpr double peakBytesPerEntry = 100;
constexpr double buildCost = 30;

}  // namespace

Preconditioning ifpack2Preconditioning(const Teuchos::ParameterList& parameters) {
  Teuchos::ParameterList list = parameters;
  const std::string type = list.get("Type", "RILUK");
  list.remove("Type");
  const std::string fill = "fact: iluk level-of-fill";
  if (type == "RILUK" && !list.isParameter(fill)) list.set(fill, 1);

  const auto build = [type, list](const RCP<const CrsMatrix>& w, const Team& team) -> RCP<const Operator> {
    const auto inverse = Ifpack2::Factory::create<Tpetra::RowMatrix<double>>(type, w);
    inverse->setParameters(list);
    const int computed = team.vote([&inverse] {
      try {
        inverse->initialize();
        inverse->compute();
        return 1;
      } catch (const std::runtime_error&) {
        // That is how Ifpack2 reports a zero or missing pivot.
        return 0;
      }
    });
    if (computed == 0) return Teuchos::null;
    return inverse;
  };
  return {build, peakBytesPerEntry, buildCost};
}

}  // namespace LSCM::Details
