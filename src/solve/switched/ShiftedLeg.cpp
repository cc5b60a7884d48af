#include <algorithm>

#include "problem/Sliding.hpp"
#include "solve/shifted/History.hpp"
#include "solve/strategy/ShiftedProblem.hpp"
#include "solve/switched/Leg.hpp"

namespace LSCM::Details {
namespace {

using Progress = ShiftedStepper::Progress;

/// The local errors of these steps add up far less than those of the dense ones, so they may be larger by
/// this factor. They include the rounding of the values.
constexpr double looser = 50;
constexpr double leastTolerance = 30 * epsilon;

class ShiftedLeg final : public Leg {
 public:
  ShiftedLeg(const Course& course, const Mode& mode, const Outset& outset, const Horizon& horizon,
             const Stepping& stepping)
      : Leg(course, mode, outset, horizon),
        stepping_{std::max(looser * stepping.tolerance, leastTolerance), estimateOf(options_), false,
                  outset.lag, stepping.aroundReference},
        meter_(course.problem.host ? course.meter.peers() : course.team.alone(), std::nullopt) {}

  std::optional<Verdict> advance(const Horizon& horizon) override {
    if (stepper_) return step(horizon);
    const bool holds = course_.largest(largest(outset_.held)) > 0;
    begin(horizon, holds);
    std::optional<Verdict> failure = step(horizon);
    if (!failure || !holds) return failure;
    // The values that an event has set contradict each other.
    begin(horizon, false);
    return step(horizon);
  }

  std::vector<double> errors() const override { return stepper_->errors().values(); }
  double residual() const override { return stepper_->residual(); }
  Findings findings() const override { return stepper_->findings(); }
  void describe(March& march) const override {
    march.metRounding |= stepper_->hasMetRounding();
    march.atFloor = march.metRounding;
  }
  std::vector<double> probe() override { return stepper_->last()->residualAt(*sparse_, {1}).values(); }

 private:
  void begin(const Horizon& horizon, bool holds) {
    stepper_.reset();
    ShiftedProblem stated(Context{problem_, options_, course_.team.alone(), meter_});
    sparse_.emplace(stated.equations, options_, course_.meter);
    if (!outset_.isStated) {
      stated.start = {withShares(outset_.x, evenShare), std::vector<double>(stated.start.fixed.size()), true};
      const std::vector<double> differentiated = stated.equations->differentiated();
      for (int j = 0; holds && j < length(outset_.held); ++j)
        stated.start.fixed[j] = outset_.held[j] * differentiated[j];
    }
    stepper_.emplace(*sparse_, stepping_, stated.start, outset_.t, horizon.span,
                     afterOutset(course_.problem.breakpoints, horizon));
    if (!outset_.isStated) stepper_->setInitialErrors(withShares(outset_.errors, 0));
  }

  std::optional<Verdict> step(const Horizon& horizon) {
    stepper_->setSpan(horizon.span);
    Progress progress = Progress::Rejected;
    while (progress == Progress::Rejected) progress = stepper_->attempt(horizon.end);
    if (progress == Progress::Failed) return stepper_->failure();
    const std::optional<Piece> reference = stepper_->lastOfReference();
    last_ = {stepOf(*stepper_->last(), space_), std::nullopt, sparse_->floors().values()};
    if (reference) last_.reference = stepOf(*reference, referenceSpace_);
    return std::nullopt;
  }

  Step stepOf(const Piece& piece, std::shared_ptr<const Space>& space) const {
    if (!space || space->degree() != piece.degree()) {
      const std::vector<double> mask = sparse_->differentiated().values();
      std::vector<int> differentiated;
      for (int j = 0; j < length(mask); ++j) {
        if (mask[j] != 0) differentiated.push_back(j);
      }
      space = std::make_shared<Space>(length(mask), differentiated, piece.degree(), std::vector<int>());
    }
    Step step{piece.begin, piece.end, space, piece.degree(), std::vector<double>(space->columns())};
    setFromPoints(*space, piece.z.copy().add(1, piece.origin).values().data(), step.coefficients.data());
    return step;
  }

  ShiftedStepping stepping_;
  /// Of the ranks that share the model's work. The others must not wait for each other within a step.
  Meter meter_;
  std::optional<SparseContext> sparse_;
  std::optional<ShiftedStepper> stepper_;
  std::shared_ptr<const Space> space_;
  std::shared_ptr<const Space> referenceSpace_;
};

}  // namespace

std::unique_ptr<Leg> shiftedLeg(const Course& course, const Mode& mode, const Outset& outset,
                                const Horizon& horizon, const Stepping& stepping) {
  return std::make_unique<ShiftedLeg>(course, mode, outset, horizon, stepping);
}

}  // namespace LSCM::Details
