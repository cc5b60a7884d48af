#pragma once

#include <memory>
#include <optional>

#include "LSCM_System.hpp"
#include "discrete/SparseAssembly.hpp"
#include "discrete/SpatialAssembly.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// What a System was assembled from.
struct Origin {
  std::shared_ptr<const ProblemData> problem;
  Options options;
  std::unique_ptr<Collocation> collocation;
  std::optional<Piecewise> point;  ///< of the linearisation
  /// One of the two; the second for an application's model.
  std::optional<SparseAssembly> assembly;
  std::optional<SpatialAssembly> spatial;
};

struct SystemData {
  Team team;
  Teuchos::RCP<const CrsMatrix> matrix;
  Teuchos::RCP<const CrsMatrix> constraints;
  Teuchos::RCP<const Vector> rhs;
  std::shared_ptr<Origin> origin;  ///< null for the caller's own matrices
};

/// Collective.
System assembleSystem(const std::shared_ptr<const ProblemData>& problem, const Options& options,
                      const Team& team);

/// Collective. Throws unless the vectors lie on the map.
void checkMap(const MultiVector& vectors, const Map& map, const char* name);

}  // namespace LSCM::Details
