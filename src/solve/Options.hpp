#pragma once

#include <optional>
#include <string>
#include <vector>

#include "discrete/Scheme.hpp"
#include "linear/LinearOptions.hpp"
#include "polynomial/Basis.hpp"

namespace Teuchos {
class ParameterList;
}

namespace LSCM::Details {

enum class BasisKind { Legendre, Chebyshev, RungeKutta };
enum class Refinement { Automatic, None, Working, Extended };

/// The parameter list, typed and checked. A field without a value is automatic.
struct Options : LinearOptions {
  double relativeTolerance = 1e-8;
  std::vector<double> absoluteTolerances{1e-8};  ///< one for all, or one per unknown
  bool toleranceGiven = false;
  bool globalEstimate = true;
  bool checks = true;
  int mostIntervals = 1000000;
  std::optional<double> mostBytes;

  std::optional<int> degree;
  std::optional<int> intervals;
  std::vector<double> mesh;
  std::optional<int> collocationPoints;
  NodeFamily nodes = NodeFamily::Gauss;
  std::vector<double> nodeList;  ///< in place of `nodes`, unless empty
  BasisKind basis = BasisKind::Legendre;
  NodeFamily interpolationNodes = NodeFamily::Gauss;
  Polynomials representation = Polynomials::Legendre;
  Functional functional = Functional::Interpolation;
  double conditionWeight = 1;
  Refinement refinement = Refinement::Automatic;
  bool scaling = true;
  std::vector<std::string> warnings;  ///< about values that have no effect

  bool fixesMesh() const { return intervals || !mesh.empty(); }
  /// The same tolerances and limits with the default method, for the solves that only serve this one.
  Options plain() const;
  /// With this relative tolerance, and the absolute ones in proportion.
  Options withTolerance(double relative) const;
};

/// Throws std::invalid_argument for an unknown key, a bad value, or values that contradict each other.
Options parseOptions(const Teuchos::ParameterList& parameters);

Basis makeBasis(const Options& options, int degree);

/// Fills a list with every key, its default and its documentation.
void describeOptions(Teuchos::ParameterList& parameters);

}  // namespace LSCM::Details
