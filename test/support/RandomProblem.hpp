#pragma once

#include "support/Support.hpp"

namespace Support {

/// A seeded linear problem with smooth coefficients, more conditions than it needs, and a discretisation on
/// an uneven mesh. Its least-squares problem has full rank and a residual that is not small.
struct RandomProblem {
  explicit RandomProblem(unsigned seed);

  /// The minimiser, by a dense constrained solve in a basis of powers that shares no code with the library.
  std::vector<double> referenceAt(const std::vector<double>& times) const;
  LSCM::Problem problem() const;
  ParameterList parameters() const;

  int m;
  std::vector<int> differentiated;
  Matrix a0, a1, b0, b1, q0;  ///< A = a0 + t a1, B = b0 + sin(t) b1, q = q0 (1, cos 3t)
  Matrix ga, gb, d;
  double innerTime;  ///< of a condition on the last unknown
  std::vector<double> mesh;
  int degree;
  int points;
  int nodes;       ///< Gauss, Radau, Lobatto
  int functional;  ///< Interpolation, Quadrature, Collocation
  double alpha;
};

}  // namespace Support
