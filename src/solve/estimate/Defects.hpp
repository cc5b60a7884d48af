#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "discrete/Collocation.hpp"
#include "solve/estimate/FaintDefects.hpp"

namespace LSCM::Details {

/// Pulses are looked for on one grid over the whole problem, so that one that was seen once is seen again.
constexpr int gridPoints = 500;
/// An irrational shift keeps the grid off round times, at which inputs tend to switch.
constexpr double gridShift = 0.4472;
/// A jump keeps this fraction of its height as a window closes in on it, while everything smooth fades.
constexpr double keptHeight = 0.25;
/// Weighted differences below this are rounding errors.
constexpr double leastJump = 1e-11;
/// Defects are evaluated in double, and at the ends derivatives amplify rounding by about this much.
constexpr double defectNoise = 1e3 * epsilon;
/// The residual of a smooth step stays within so many times its largest at the nodes.
constexpr double usualSpread = 4;
/// The step of a difference in time, per length of the interval: about the cube root of epsilon.
constexpr double timeShift = 1e-5;
/// A relative residual below this may be the model's own rounding error, which no degree or mesh lowers.
constexpr double noisyResidual = 1e-10;

/// Whether the residual could be taken. `points` holds x and then x'.
bool tryResidual(const ProblemData& problem, int count, const double* t, const std::vector<double>& points,
                 std::vector<double>& f);

// What the equations show away from the nodes of a local interval. Times outside the model's domain count as
// 0.

/// Whether an unknown changes its sign on the interval, and the equations have a pole where it is zero.
/// Beyond lies another branch, however weak the pole is. The change counts from the values `before`, with
/// which the interval before has ended.
bool crossesPole(const Collocation& collocation, const Piecewise& x, int interval,
                 const std::vector<double>& before);
/// The test itself, for the `crossing` unknowns, at a point that holds x and then x'.
bool hasPoleAtZero(const ProblemData& problem, double time, const std::vector<double>& state,
                   const std::vector<int>& crossing, const std::vector<double>& magnitudes,
                   const std::vector<double>& weights);

/// The equations where the least squares have not looked: at both ends of an interval, and between the nodes
/// of a long one, where a pulse may hide.
class DefectProbe {
 public:
  /// Fewer intervals do not pay for a thread.
  static constexpr int grain = 8;

  /// The residual is that of the functions to be probed.
  DefectProbe(const Collocation& collocation, const Residual& residual);

  struct Result {
    double squares = 0;  ///< of the weighted residuals at the nodes
    double error = 0;    ///< the largest relative error that a defect there stands for
    double terms = 0;    ///< the norm of the weighted terms, with t dF/dt, by which the rounding of t acts
  };
  Result operator()(const Piecewise& x, int interval);

 private:
  /// The residuals at times_. So many in a row share the first one's x and x'.
  bool sample(const Piecewise& x, int interval, std::size_t repeats);
  /// Starts worstInside_, and returns the squares of the weighted residuals.
  double readNodes(const Mesh& mesh, int interval);
  /// Raises defects_, and returns the norm of the weighted terms t dF/dt.
  double probeEnds(const Piecewise& x, int interval);
  /// After probeEnds: raises rises_.
  void probeRises(const Piecewise& x, int interval);
  void probeBetweenNodes(const Piecewise& x, int interval);
  /// After all those: an error well above the `known` one, at the ends and where the defect is worst.
  double probeFaint(const Piecewise& x, int interval, double known);

  const Collocation& collocation_;
  const Residual& residual_;
  std::size_t m_;
  std::vector<double> state_;
  std::vector<double> defects_;  ///< per equation
  std::vector<double> rises_;    ///< likewise: how much a defect changes just inside an end
  std::vector<double> times_;
  std::vector<double> points_;
  std::vector<double> f_;
  std::pair<double, double> worstInside_;  ///< the largest weighted defect away from the ends, and its time
  std::vector<double> suspects_;           ///< the times for faint_
  FaintDefects faint_;
};

/// A time inside the interval at which the equations jump, with x held at its value in the middle.
std::optional<double> findJump(const Collocation& collocation, const Piecewise& x, int interval);
/// The same, or above index 1 a jump of their slope in time: either makes an unknown jump.
std::optional<double> findBreak(const Collocation& collocation, const Piecewise& x, int interval, int index);

}  // namespace LSCM::Details
