#pragma once

#include <vector>

#include "discrete/Space.hpp"
#include "solve/square/RadauRule.hpp"

namespace LSCM::Details {

/// The unknowns on one step, as a row of Legendre coefficients each. An algebraic one has a degree less.
class StepSeries {
 public:
  /// Both have to outlive this object.
  StepSeries(const Space& space, const RadauRule& rule);

  /// Takes the rows of a rule of the same width. `start` is added to them, and may be null.
  void fit(const RadauRule& rule, const double* gains, const double* start);
  void swap(StepSeries& other) { terms_.swap(other.terms_); }
  const double* row(int unknown) const { return &terms_[static_cast<std::size_t>(unknown) * rule_.width]; }

  /// Not below the largest magnitude of an unknown, and not above it.
  double magnitude(int unknown) const;
  double leastMagnitude(int unknown) const;
  double atStart(int unknown) const;
  /// The largest of its last terms, as tailOf weighs them.
  double tail(int unknown, int index) const;

  /// Both unknowns and derivatives at a row of places, on a step of this length.
  void evaluate(const double* places, double width, double* x, double* dx);
  /// Appends its coefficients in the space, with these end values.
  void append(const double* left, const double* gains, std::vector<double>& coefficients);

  /// What the unknowns will gain at the places of a next step that is so many times as long. The Taylor
  /// series at the end is summed for as long as its weighted terms fall.
  void extrapolate(double ratio, const std::vector<double>& weights, double* gains);

 private:
  const Space& space_;
  const RadauRule& rule_;
  std::vector<double> terms_;
  std::vector<double> other_;
  RowMap basis_;
};

}  // namespace LSCM::Details
