#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solve/step/Start.hpp"
#include "solve/strategy/Run.hpp"
#include "solve/verify/Audit.hpp"

namespace LSCM::Details {

/// A driven run with QR factors. Each of the peers takes the same steps, and has the whole state.
class Integration final : public Run {
 public:
  Integration(const ProblemData& problem, Options options, const Team& team);

  std::unique_ptr<Run> anew() const override {
    return std::make_unique<Integration>(stated_, options_, team_);
  }
  void advance(const Target& target) override;
  const State& state() override;
  std::vector<double> ownState(bool derivative) override;
  std::vector<double> differentiated() override;
  void change(const std::vector<double>& change) override;
  void changeOwn(const std::vector<double>& change) override;
  Status status() const override;
  Attempt attempt() const override;
  const ProblemData& problem() const override { return problem_; }
  Kind kind() const override { return problem_.large ? Kind::Sparse : Kind::Dense; }
  void archive(Archive& archive) override;

 private:
  Context context() { return Context{problem_, options_, team_, meter_}.alone(); }
  void takeSteps(const Target& target);
  Stepping steppingAt(int index);
  void begin(const Target& target);
  void setHorizon(const Target& target);
  void adopt(Start& start);
  void accept();
  bool step();
  bool continueAfterChange();
  std::vector<double> probe() const;
  void moveTo(double t);
  std::vector<double> errors() const;
  bool hidesGrowth() const;

  ProblemData problem_;
  std::unique_ptr<Stepper> stepper_;
  std::optional<Audit> audit_;  ///< of the steps since the last change
  Findings findings_;
  std::vector<double> earlierErrors_;  ///< of the steppers before this one
  bool earlierGrowth_ = false;
  State state_;
  bool restarted_ = false;
  bool changed_ = false;  ///< since the last step
  /// The residual at the far end of the last step, which shows a change that the host has not announced.
  std::vector<double> probe_;
};

}  // namespace LSCM::Details
