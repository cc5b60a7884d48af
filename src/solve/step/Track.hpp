#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "discrete/Transfer.hpp"
#include "solve/newton/Corrector.hpp"
#include "solve/setup/Guess.hpp"
#include "solve/step/Step.hpp"

namespace LSCM::Details {

/// One solution's way through the steps of a march: the interval being solved, and what earlier ones left.
///
/// Restarting from the last end values is unstable at higher index. So a step takes the triangle that the QR
/// before it left on those values as a prior, and may move its left end. The step before can follow that
/// move.
class Track {
 public:
  /// All that the next step depends on.
  struct Carry {
    Matrix triangle;                ///< empty for a large model
    std::vector<Quadruple> values;  ///< of the differentiated unknowns, where the next step begins
    std::optional<Step> last;       ///< the step last accepted, which predicts the next

    void archive(Archive& archive) { archive(triangle, values, last); }
  };

  /// The context is of one rank, and its problem and options have to outlive this object. The factor acts on
  /// its floors.
  Track(const Context& context, double floorFactor);

  const Carry& carry() const { return carry_; }
  /// Throws std::out_of_range if it does not fit the problem.
  void setCarry(Carry carry);
  /// Lets the next step begin at another time in or near the last one, and with a change of the unknowns.
  void restart(std::optional<double> t, const std::vector<double>& change);

  /// Moves to another interval and degree, and starts x from a function of time.
  void place(double begin, double end, int degree, const TimeFunction& guess);
  /// The same from a step that covers the interval, or else ends where it begins.
  void place(double begin, double end, int degree, const Step& source);
  /// Moves to the interval of another track, and starts from its solution.
  void place(const Track& other, int degree);

  /// Reads the context's floors anew, as each move does.
  void takeFloors();
  /// Shakes the last digits of x, in this unit of rounding.
  void perturb(double unit) { shake(stage_->x, unit); }

  Discretisation& discretisation() { return stage_->discretisation; }
  const Piecewise& x() const { return stage_->x; }
  const std::vector<double>& floors() const { return floors_; }
  Step current() const { return stepOn(x(), 0); }

  /// `anchor` is the weight of further rows that hold the left end in place.
  Correction solve(const Arithmetic& arithmetic, const Effort& effort, double goal, double anchor);
  /// Solves with the prior weakened by a factor, so that the constraints prevail, and makes the left end
  /// found the prior's values for this interval.
  Correction projectLeftEnd(const Arithmetic& arithmetic, const Effort& effort, double goal, double factor);
  /// How far the left end has moved from the step before, relative to the unknowns' sizes.
  double leftMove() const;

  /// The last step as it follows the left end of x, which makes it final.
  std::optional<Step> followed();
  /// The last step as the final one of a run.
  std::optional<Step> finish() { return withJoint(carry_.last); }
  /// Makes x the last step.
  void accept();

 private:
  /// The solver of one degree.
  struct Stage {
    Stage(const Context& context, int degree);
    std::shared_ptr<Mesh> mesh;
    Discretisation discretisation;
    Corrector corrector;
    Projector projector;
    Piecewise x;
  };
  void moveTo(double begin, double end, int degree);
  void setPrior(double factor, double anchor);
  std::optional<Step> withJoint(std::optional<Step> step);

  Context context_;
  double floorFactor_;
  std::vector<double> floors_;
  std::map<int, std::unique_ptr<Stage>> stages_;
  Stage* stage_ = nullptr;
  Stage* lastStage_ = nullptr;  ///< which holds the factors of the last step, if any does
  Carry carry_;
  Prior prior_;
  std::vector<double> joint_;  ///< the right end values of the last final step
};

}  // namespace LSCM::Details
