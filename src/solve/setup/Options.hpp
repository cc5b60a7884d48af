#pragma once

#include <algorithm>
#include <functional>
#include <map>
#include <memory>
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
enum class StepMethod { Automatic, Square, LeastSquares };
enum class Refinement { Automatic, None, Working, Extended, Quadruple };

/// The choice of the discrete problem. A field without a value is automatic.
struct SchemeOptions {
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
  bool scaling = true;

  int nodesFor(int atDegree) const { return collocationPoints.value_or(atDegree + 1); }
  Rule ruleFor(int atDegree) const {
    return nodeList.empty() ? makeRule(nodes, nodesFor(atDegree)) : makeRule(nodeList);
  }
};

/// The parameter list, typed and checked.
struct Options : LinearOptions, SchemeOptions {
  static constexpr double defaultTolerance = 1e-8;
  static constexpr int defaultMostIntervals = 1000000;

  double relativeTolerance = defaultTolerance;
  std::vector<double> absoluteTolerances{defaultTolerance};  ///< one for all, or one per unknown
  /// They replace entries of that list, once resolveNames has been called.
  std::map<std::string, double> namedTolerances;
  bool toleranceGiven = false;
  /// No parameter: a solve that adapts sets it above index 1. See Grades.hpp.
  bool gradedWeights = false;
  bool globalEstimate = true;
  bool checks = true;
  int mostIntervals = defaultMostIntervals;
  std::optional<int> threads;
  std::optional<double> mostBytes;
  std::optional<double> mostSeconds;
  std::optional<double> initialStep;
  double longestStep = infinity;
  Refinement refinement = Refinement::Automatic;
  StepMethod stepMethod = StepMethod::Automatic;
  std::string shiftedSolver = "Automatic";
  std::shared_ptr<const Teuchos::ParameterList> shiftedParameters;

  std::vector<std::string> warnings;  ///< about values that have no effect

  bool fixesMesh() const { return intervals || !mesh.empty(); }
  bool fixesDegree() const { return degree || collocationPoints; }
  std::optional<int> givenDegree() const {
    return degree || !collocationPoints ? degree : std::max(1, *collocationPoints - 1);
  }

  /// Whether an option was given that acts only on steps through shifted systems.
  bool asksForShifted() const { return stepMethod != StepMethod::Automatic || shiftedSolver != "Automatic"; }
  /// Throws for a name that is not among these, which are asked for only if need be.
  void resolveNames(const std::function<const std::vector<std::string>&()>& names);
  /// Throws unless there is one absolute tolerance, or one for each unknown.
  void checkTolerances(int unknowns) const;
  double absoluteToleranceOf(int unknown) const {
    return absoluteTolerances[absoluteTolerances.size() == 1 ? 0 : unknown];
  }
  /// The absolute tolerance over the relative one. An error is measured against size plus floor.
  double floorOf(int unknown) const { return absoluteToleranceOf(unknown) / relativeTolerance; }

  // A solve that only serves the user's changes what it must, and keeps every other option.
  /// For a solve that must not share the faults of the user's discretisation.
  Options withDefaultScheme() const;
  /// With the block QR for a small model. A large one keeps its back end.
  Options withBlockQr() const;
  /// With this relative tolerance, and the absolute ones in proportion.
  Options withTolerance(double relative) const;
};

/// Throws std::invalid_argument for an unknown key, a bad value, or values that contradict each other.
Options parseOptions(const Teuchos::ParameterList& parameters);

Basis makeBasis(const Options& options, int degree);

/// Fills a list with every key, its default and its documentation.
void describeOptions(Teuchos::ParameterList& parameters);

}  // namespace LSCM::Details
