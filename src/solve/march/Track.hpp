#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "discrete/Transfer.hpp"
#include "solve/GaussNewton.hpp"

namespace LSCM::Details {

/// The solution on one interval, in the columns of a Space.
struct Step {
  double begin;
  double end;
  std::vector<double> coefficients;
};

/// One degree's way through the steps of a march: the interval being solved, and what earlier ones have left.
///
/// Restarting from the last end values is unstable at higher index. So a step takes the triangle that the QR
/// before it left on those values as a prior, and may move its left end. The step before then follows that
/// move.
class Track {
 public:
  /// The context is of one rank, and has to outlive this object.
  Track(const Context& context, int degree);

  Discretisation& discretisation() { return discretisation_; }
  const std::shared_ptr<const Space>& space() { return discretisation_.collocation().scheme().space; }
  Piecewise& x() { return x_; }
  Step current() const { return {mesh_->begin(), mesh_->end(), {x_.on(0), x_.on(1)}}; }

  /// Moves to another interval, and starts x from a function of time.
  void place(double begin, double end, const std::function<void(double, double*)>& guess);
  /// The same from a step that covers the interval, or else ends where it begins.
  void place(double begin, double end, const Step& source);
  /// Moves to the interval of another track, and starts from its solution.
  void place(const Track& other);

  /// `patience` limits the factorisations. Beyond 12, damped steps are tried as well.
  Outcome solve(Precision precision, double goal, int patience);

  /// How far the left end has moved from the step before, relative to the unknowns' sizes.
  double leftMove() const;
  /// Adds rows that hold the left end in place, with this weight.
  void anchor(double weight);

  /// Keeps x, and returns the step before it, which is now final.
  std::optional<Step> accept();
  /// The step last accepted.
  const std::optional<Step>& pending() const { return pending_; }
  std::optional<Step> takePending();

 private:
  const Context& context_;
  std::shared_ptr<Mesh> mesh_;
  Discretisation discretisation_;
  GaussNewton iteration_;
  Projector projector_;
  Piecewise x_;
  Prior prior_;
  std::optional<Step> pending_;
  std::vector<double> joint_;  ///< the right end values of the last final step
};

}  // namespace LSCM::Details
