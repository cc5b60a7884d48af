#pragma once

#include <string>
#include <vector>

#include "LSCM_Solver.hpp"

namespace LSCM {

/// A measured value of an unknown, a discrete value or an output.
struct Measurement {
  std::string name;
  double t = 0;
  double value = 0;
  /// The factor on its squared misfit, such as 1 / variance.
  double weight = 1;
};

/// The lists have an entry for each fitted parameter.
struct Fit {
  /// `Solved` at a local minimum, and `Underdetermined` if the data leave some parameters open there.
  Report report;
  /// At the best parameters. If the model fails at the start, this is that failure, and the lists are empty.
  Solution solution;
  std::vector<Parameter> parameters = {};
  double sumOfSquares = 0;
  /// The roots of the diagonal of s^2 (J^T J)^-1, where s^2 is the sum of squares over the count of
  /// measurements less that of parameters. It is infinite for an open parameter, and NaN at a bound or with
  /// no measurement to spare.
  std::vector<double> standardErrors = {};
  std::vector<std::vector<double>> correlations = {};
  /// The names of the open ones.
  std::vector<std::string> undetermined = {};
};

/// Collective. Minimises the sum of weight (model - value)^2 over some parameters, from their present values
/// and within their bounds, by Levenberg and Marquardt's method with the sensitivities as the Jacobian J. A
/// trial at which the model fails shortens the step.
Fit fit(const Solver& solver, const Problem& problem, const std::vector<std::string>& parameters,
        const std::vector<Measurement>& measurements, const Monitor& monitor = Monitor());

}  // namespace LSCM
