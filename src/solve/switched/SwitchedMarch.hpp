#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solve/switched/Accumulation.hpp"
#include "solve/switched/Instant.hpp"
#include "solve/switched/Leaps.hpp"
#include "solve/switched/Ledger.hpp"

namespace LSCM::Details {

/// Takes the steps of a problem with switches or events. It holds the switches during a leg, cuts the leg's
/// last step where a function crosses, fires the events there, and lets the switches settle for the next leg.
/// All calls are collective for an application's model.
class SwitchedMarch {
 public:
  /// The course has to outlive this object.
  SwitchedMarch(const Course& course, Stepping stepping);
  SwitchedMarch(const SwitchedMarch&) = delete;
  SwitchedMarch& operator=(const SwitchedMarch&) = delete;
  ~SwitchedMarch() = default;

  /// The next step. There is none after a failure, a stop, or at the horizon. Another call tries to go on.
  std::optional<Step> step(const Horizon& horizon);
  /// Fires the events at time(), if that has not been done.
  void arrive(const Horizon& horizon);
  /// Goes on from a time in the last step, with a change of the differentiated unknowns, which may be empty.
  void restartAt(double t, const std::vector<double>& change);

  double time() const { return time_; }
  /// Where the last step has ended before it was cut.
  double lookedAheadTo() const { return opening_ ? opening_->leg->last().step.end : time_; }
  const std::optional<Verdict>& failure() const { return failure_; }
  bool hasStopped() const { return stopped_; }
  /// The state at time(), if events or a change have made it differ from the last step's.
  const Outset* outset() const { return opening_ || outset_.isStated ? nullptr : &outset_; }
  /// Nothing unless a leg is under way: see Leg::probe.
  std::optional<std::vector<double>> probe();

  /// Whether the errors leave it open if a function has crossed.
  bool hasDoubts() const { return !doubt_.empty(); }
  /// Without the solution and the events. `obstacle` says what has kept the tolerance out of reach, if it is
  /// missed.
  Attempt attempt(const std::string& obstacle) const;
  /// What the fallbacks of a march go by.
  March description() const;
  const EventBook& events() const { return events_; }
  const Findings& findings() const { return findings_; }

  /// Only after restartAt.
  void archive(Archive& archive);

 private:
  void hold() const;
  bool open(const Horizon& horizon);
  void takeNoteOfStart();
  bool advance(const Horizon& horizon);
  bool leap(const Horizon& horizon);
  std::optional<Crossing> nextCrossing(const Horizon& horizon);
  bool narrows(const Crossing& crossing);
  void noteDoubts(double end);
  std::optional<Step> deliver(std::optional<Crossing> crossing, double span);
  void cross(const Crossing& crossing, const Horizon& horizon);
  void fire(const std::vector<Exit>& exits, double end);
  void fireWaiting(double end);
  void leaveLeg();
  void noteCauses(const std::vector<Exit>& exits);
  std::string textOf(int row) const;
  bool isJump(int row) const;

  const Course& course_;
  Stepping stepping_;
  EventBook events_;
  Ledger ledger_;
  Accumulation accumulation_;
  Leaps leaps_;

  double time_;
  Mode mode_;
  /// Where the present leg has started, or the next one does.
  Outset outset_;
  Nearness nearness_;
  std::optional<Opening> opening_;
  bool narrowed_ = false;            ///< its first step has been taken again
  std::optional<Crossing> pending_;  ///< at time()
  std::vector<Exit> waiting_;        ///< events whose functions have reached zero together with a switch
  int turns_ = 0;                    ///< the legs that have ended at time()
  /// The values before the outset, if their change counts as an error.
  std::vector<double> beforeLeap_;
  std::optional<Verdict> obstacle_;  ///< why no leg has started before that leap

  std::optional<Turn> turn_ = Turn();  ///< until the next step is delivered
  std::vector<Turn> pastTurns_;

  std::optional<Verdict> failure_;
  bool stopped_ = false;
  bool hasJumped_ = false;
  std::string doubt_;
  Findings findings_;
  March description_;
};

}  // namespace LSCM::Details
