#pragma once

#include <functional>

#include "linear/shifted/Request.hpp"

namespace LSCM::Details {

/// A package's way to build preconditioners. Without `build` it stands for the host's.
struct Preconditioning {
  /// Collective. Returns null if the matrix does not suit it.
  std::function<Teuchos::RCP<const Operator>(const Teuchos::RCP<const CrsMatrix>&, const Team&)> build;
  double bytesPerEntry = 0;  ///< of the matrix, at the peak
  double buildCost = 0;      ///< in iterations on one column
};

/// The entry "Type" names the preconditioner, by default RILUK with one level of fill on each rank.
Preconditioning ifpack2Preconditioning(const Teuchos::ParameterList& parameters);
/// By default a V-cycle of smoothed aggregation with symmetric Gauss-Seidel.
Preconditioning mueLuPreconditioning(const Teuchos::ParameterList& parameters);

}  // namespace LSCM::Details
