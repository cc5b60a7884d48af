#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solve/strategy/Run.hpp"
#include "solve/switched/SwitchedMarch.hpp"

namespace LSCM::Details {

/// A driven run with switches or events. An event fires when the host's time gets there, and not before.
class SwitchedRun final : public Run {
 public:
  SwitchedRun(ProblemData problem, Options options, const Team& team);

  std::unique_ptr<Run> anew() const override {
    return std::make_unique<SwitchedRun>(stated_, options_, team_);
  }
  void advance(const Target& target) override;
  const State& state() override;
  std::vector<double> ownState(bool derivative) override;
  std::vector<double> differentiated() override;
  std::vector<double> discrete() const override { return march_->events().values(); }
  void change(const std::vector<double>& change) override;
  void changeOwn(const std::vector<double>& change) override;
  Status status() const override { return shortfall_ ? shortfall_->status : attempt_.verdict.status; }
  Attempt attempt() const override;
  Kind kind() const override { return course_.shifted ? Kind::SwitchedShifted : Kind::SwitchedDense; }
  void archive(Archive& archive) override;

 private:
  void takeSteps(const Target& target);
  bool hasChanged();
  void moveTo(double t);
  void restart(const std::vector<double>& change);
  void requireState();

  Course course_;
  std::optional<SwitchedMarch> march_;
  std::optional<Step> last_;
  Attempt attempt_;
  /// At the host's time, in the unknowns of the course.
  std::optional<State> own_;
  std::vector<double> differentiated_;
  std::optional<State> state_;
  std::optional<std::vector<double>> probe_;
};

}  // namespace LSCM::Details
