#pragma once

#include <cstring>
#include <memory>
#include <optional>
#include <vector>

#include "LSCM_Solution.hpp"
#include "problem/Switching.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// A run of a stepper that a host drives. The host has a time of its own, which lies in or near the last
/// step. Calls that may take a step are collective over the peers.
class Run {
 public:
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  virtual ~Run() = default;

  /// One for the same problem and options that has not begun.
  virtual std::unique_ptr<Run> anew() const = 0;

  /// Where a call is to end.
  struct Target {
    double t;
    bool isStop;     ///< the model must not be evaluated beyond it
    bool firstStep;  ///< the end of one step will do
  };
  virtual void advance(const Target& target) = 0;

  double time() const { return time_; }
  /// \name The state
  /// They take a first step if there is none, and throw std::logic_error if that fails.
  /// \{
  virtual const State& state() = 0;
  /// The same as the user sees it. It lasts until the next call.
  const State& usersState();
  /// Of an application's model, this rank's own unknowns or their derivatives.
  virtual std::vector<double> ownState(bool derivative) = 0;
  /// For all unknowns, 1 if it is differentiated.
  virtual std::vector<double> differentiated() = 0;
  /// The discrete values of a problem that has some.
  virtual std::vector<double> discrete() const { return stated_.switching->startValues(); }
  /// \}
  /// Adds to the differentiated unknowns, or with no change only takes note that the model has changed.
  virtual void change(const std::vector<double>& change) = 0;
  /// The same from each rank's own entries of an application's model.
  virtual void changeOwn(const std::vector<double>& change) = 0;

  virtual Status status() const = 0;
  /// Without a solution. It takes no message.
  virtual Attempt attempt() const = 0;
  const Work& work() const { return meter_.work; }
  const Team& peers() const { return meter_.peers(); }
  /// As far as it has been completed.
  virtual const ProblemData& problem() const { return stated_; }
  const Options& options() const { return options_; }

  /// The kind of steps. A checkpoint holds its number.
  enum class Kind { Dense, Sparse, Shifted, SwitchedDense, SwitchedShifted };
  virtual Kind kind() const = 0;
  /// Everything that the further run depends on. It has to have a state for writing, and to be new for
  /// reading.
  virtual void archive(Archive& archive) = 0;

 protected:
  /// Throws std::invalid_argument unless the problem and the options suit such a run.
  Run(ProblemData problem, Options options, const Team& team);

  /// Throws on all ranks for a bad target.
  void agreeOn(const Target& target) const;
  /// How far the stepper may look from `now`: to a stop, to the end of the interval unless the target lies
  /// beyond, or else well ahead. It sets the length of the run.
  double horizon(const Target& target, double now, double negligible);
  /// The host's time after a call in which the stepper has come so far.
  double timeReached(const Target& target, double stepperTime) const;
  bool hasEnd() const;
  [[noreturn]] void refuseState() const;

  const ProblemData stated_;
  Options options_;
  Team team_;
  Meter meter_;
  double time_;
  double runLength_ = 0;
  /// Why the last call fell short, if it did.
  std::optional<Verdict> shortfall_;

 private:
  State shown_;
};

constexpr const char* noStepYet = "No step has been taken yet.";
constexpr const char* skippedChange =
    "A stop followed a change within the rounding errors of the time. No step lies between them, so the "
    "state at that stop has not followed the change.";
constexpr const char* drivenObstacle =
    "An Integrator cannot run again. Start anew with a tighter tolerance, or with longer times between the "
    "stops if the index is high.";

/// Whether two probes of the residual agree to the last bit.
inline bool isSameProbe(const std::vector<double>& now, const std::vector<double>& before) {
  return now.empty() || std::memcmp(now.data(), before.data(), now.size() * sizeof(double)) == 0;
}

}  // namespace LSCM::Details
