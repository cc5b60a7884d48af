#pragma once

#include <vector>

#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// The derivatives of a small model at one point, which stand for those along some steps.
class Frozen {
 public:
  /// The problem has to outlive this object.
  explicit Frozen(const ProblemData& problem);

  /// Returns false if they are not finite, or are by the derivative of an algebraic unknown.
  bool take(double t, const double* x, const double* dx);
  /// Weighs the equations for a step of this length, on which the unknowns have these magnitudes.
  void weigh(double width, const std::vector<double>& magnitudes, const std::vector<double>& floors);

  /// Those that are not zero, by equations.
  const std::vector<Partials>& pairs() const { return pairs_; }
  /// Per equation, the reciprocal of the size of its terms with the floors, and the size of those with
  /// values.
  const std::vector<double>& weights() const { return weights_; }
  const std::vector<double>& valueTerms() const { return terms_; }

 private:
  const ProblemData& problem_;
  std::vector<bool> isDifferentiated_;
  std::vector<double> dense_;
  std::vector<Partials> pairs_;
  std::vector<double> weights_;
  std::vector<double> terms_;
};

}  // namespace LSCM::Details
