#pragma once

#include <vector>

#include "base/Team.hpp"
#include "discrete/Columns.hpp"
#include "discrete/Weighting.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// An entry of the conditions' rows, in a column of an interval.
struct ConditionEntry {
  int row;
  int interval;
  int column;
  double value;
};

/// The rows of the conditions. Every rank has all of them, and the calls that take a function are collective.
class ConditionRows {
 public:
  ConditionRows(const std::vector<Condition>& conditions, Team team);

  int count() const { return length(*conditions_); }

  /// Evaluates the conditions at x.
  void read(const Piecewise& x);
  /// Takes gradients and weights at x, and gives minus the weighted residuals.
  void linearise(const Piecewise& x, const Weighting& weighting, std::vector<double>& residual);
  /// Minus the residuals at x, with the weights last taken.
  void evaluate(const Piecewise& x, std::vector<double>& residual);

  /// The entries that are not zero. One place may appear several times, to be summed.
  std::vector<ConditionEntry> entries(const Columns& columns, const Mesh& mesh) const;

  /// As last taken.
  double weight(int row) const { return weights_[row]; }
  /// At the function last seen: a condition's residual.
  double misfit(int row) const { return misfits_[row]; }
  /// Likewise for its reading i: the derivative by it, its value, and the magnitude of its unknown there.
  double gradient(int row, int i) const { return gradient_[start_[row] + i]; }
  double value(int row, int i) const { return static_cast<double>(readings_[start_[row] + i]); }
  double magnitude(int row, int i) const {
    return static_cast<double>(readings_[start_.back() + start_[row] + i]);
  }
  /// The residual relative to the terms, with each unknown at least as large as its floor.
  double relativeMisfit(int row) const;

 private:
  const std::vector<Condition>* conditions_;
  Team team_;
  std::vector<int> start_;          ///< of each condition's readings in the lists below
  std::vector<Extended> readings_;  ///< their values, then the magnitudes of their unknowns
  std::vector<double> gradient_;    ///< at the function last seen
  std::vector<double> factors_;     ///< the weighted gradient of the linearisation
  std::vector<double> weights_;
  std::vector<double> misfits_;
  std::vector<double> terms_;
  std::vector<double> floors_;
};

}  // namespace LSCM::Details
