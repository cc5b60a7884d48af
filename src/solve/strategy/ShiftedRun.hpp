#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solve/strategy/Run.hpp"
#include "solve/strategy/ShiftedProblem.hpp"

namespace LSCM::Details {

/// A driven run through shifted systems. Each rank holds its own unknowns, and the whole state is gathered
/// only when it is asked for.
class ShiftedRun final : public Run {
 public:
  ShiftedRun(ProblemData problem, Options options, const Team& team);

  std::unique_ptr<Run> anew() const override {
    return std::make_unique<ShiftedRun>(stated_, options_, team_);
  }
  void advance(const Target& target) override;
  const State& state() override;
  std::vector<double> ownState(bool derivative) override;
  std::vector<double> differentiated() override;
  void change(const std::vector<double>& change) override;
  void changeOwn(const std::vector<double>& change) override;
  Status status() const override { return shortfall_ ? shortfall_->status : attempt_.verdict.status; }
  Attempt attempt() const override;
  Kind kind() const override { return Kind::Shifted; }
  void archive(Archive& archive) override;

 private:
  void makeStepper();
  void takeSteps(const Target& target);
  void restart(const Vectors& change);
  void requireState();
  /// The residual at the far end of the last step, which shows a change that the host has not announced.
  std::vector<double> probe();
  void moveTo(double t);
  void judge();

  std::optional<ShiftedProblem> sparseProblem_;
  std::optional<SparseContext> sparse_;
  std::optional<ShiftedStepper> stepper_;
  Attempt attempt_;
  Findings findings_;
  /// At the host's time.
  Vectors values_;
  Vectors slopes_;
  std::optional<State> state_;
  bool changed_ = false;  ///< since the last step
  std::optional<std::vector<double>> probe_;
};

}  // namespace LSCM::Details
