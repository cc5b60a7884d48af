#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "LSCM_Solution.hpp"
#include "solve/step/Start.hpp"

namespace LSCM::Details {

/// A run of a stepper that a host drives. The host has a time of its own, which lies in or near the last
/// step. Calls that may take a step are collective over the peers, each of which takes the same steps.
class Integration {
 public:
  Integration(ProblemData problem, Options options, const Team& team);
  Integration(const Integration&) = delete;
  Integration& operator=(const Integration&) = delete;
  ~Integration() = default;

  /// One for the same problem and options that has not begun.
  std::unique_ptr<Integration> anew() const {
    return std::make_unique<Integration>(stated_, options_, team_);
  }

  /// Where a call is to end.
  struct Target {
    double t;
    bool isStop;     ///< the model must not be evaluated beyond it
    bool firstStep;  ///< the end of one step will do
  };
  void advance(const Target& target);

  double time() const { return time_; }
  /// It takes a first step if there is none. Throws std::logic_error if that fails.
  const State& state();
  /// Adds to the differentiated unknowns, or with no change only takes note that the model has changed.
  void change(const std::vector<double>& change);

  Status status() const;
  /// Without an x.
  Attempt attempt() const;
  const Work& work() const { return meter_.work; }
  const Team& peers() const { return meter_.peers(); }
  /// As far as it has been completed.
  const ProblemData& problem() const { return problem_; }
  const Options& options() const { return options_; }

  /// Everything that the further run depends on. It has to have a state for writing, and to be new for
  /// reading.
  void archive(Archive& archive);

 private:
  Context context() { return Context{problem_, options_, team_, meter_}.alone(); }
  void takeSteps(const Target& target);
  Stepping steppingAt(int index);
  void begin(const Target& target);
  void agreeOn(const Target& target);
  void setHorizon(const Target& target);
  void adopt(Start& start);
  void accept();
  bool step();
  bool continueAfterChange();
  std::vector<double> probe() const;
  void moveTo(double t);
  std::vector<double> errors() const;
  bool hidesGrowth() const;

  const ProblemData stated_;
  ProblemData problem_;
  Options options_;
  Team team_;
  Meter meter_;

  std::unique_ptr<Stepper> stepper_;
  Findings findings_;
  std::vector<double> earlierErrors_;  ///< of the steppers before this one
  bool earlierGrowth_ = false;
  double time_;
  double runLength_ = 0;
  State state_;
  /// Why the last call fell short, if it did.
  std::optional<Verdict> shortfall_;
  bool restarted_ = false;
  bool changed_ = false;  ///< since the last step
  /// The residual at the far end of the last step, which shows a change that the host has not announced.
  std::vector<double> probe_;
};

}  // namespace LSCM::Details
