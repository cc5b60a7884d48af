#pragma once

#include <string>
#include <vector>

#include "LSCM_Problem.hpp"
#include "LSCM_Solution.hpp"

namespace LSCM::Details {

/// The ends may be free, so solutions are compared at fractions of their intervals.
Interval intervalOf(const Solution& solution);
std::vector<State> statesAt(const Solution& solution, const std::vector<double>& fractions);

/// The line through two points of a branch. Lengths count each unknown at a few times, and each free
/// parameter, relative to its scale. Calls that read a solution are collective.
class Chord {
 public:
  /// The problem's free parameters end with the one that varies. `scales` has one for each unknown, and then
  /// for those.
  Chord(const Problem& problem, const Solution& from, const Solution& to, const std::vector<double>& scales);

  double span() const { return span_; }
  /// How far a solution lies beyond `to` along the line, and how far beside it.
  std::pair<double, double> placeOf(const Solution& solution) const;
  /// Adds the condition that the solution lies so far beyond `to`.
  void constrain(Problem& problem, double distance) const;

 private:
  std::vector<double> coordinatesOf(const Solution& solution) const;

  std::vector<std::string> free_;
  std::vector<double> fractions_;  ///< of the interval, at which the unknowns are read
  std::vector<double> weights_;    ///< per coordinate
  std::vector<double> origin_;
  std::vector<double> direction_;
  double span_ = 0;
};

}  // namespace LSCM::Details
