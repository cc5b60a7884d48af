#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "LSCM_Report.hpp"
#include "base/Team.hpp"

namespace LSCM::Details {

struct Attempt;

/// What a solve has spent, and where it stands. Runs also count their steps by `intervals`.
struct Work {
  int factorisations = 0;
  int iterations = 0;
  Seconds seconds;
  long long intervals = 0;
  int degree = 0;
  std::optional<double> reached;
  bool isSquare = false;  ///< the solution has as many nodes as its degree

  /// Of steps through shifted systems. The solver's name is empty if there were none.
  std::string shiftedSolver;
  int differentiated = 0;
  long long leastSquaresSteps = 0;
  long long evaluations = 0;
  long long jacobians = 0;
  long long linearIterations = 0;
  long long innerIterations = 0;
};

/// Thrown on every rank when "Time Limit" has passed. It is no Failure, so no fallback is tried.
struct TimeIsUp {
  /// The best that the interrupted attempt had, if it had a solution.
  std::shared_ptr<Attempt> reached;
};

/// Counts the work of a solve, shows its progress, and keeps its time limit.
class Meter {
 public:
  /// `peers` are all ranks that take part, whether they share the work or each do all of it.
  Meter(Team peers, std::optional<double> limit, std::function<void(const Work&)> progress = nullptr);

  const Team& peers() const { return peers_; }
  /// The time limit counts from now.
  void restartClock() { start_ = Clock::now(); }
  /// Collective over the peers.
  bool isLate() const { return peers_.any(isLateHere()); }

  /// Collective over the peers: runs a task and shows the progress. If either throws on one rank, all throw.
  /// Returns whether the task returned true on all ranks. If so, and the time is up on one, throws TimeIsUp.
  bool proceed(const std::function<bool()>& task) const;

  Work work;

 private:
  using Clock = std::chrono::steady_clock;
  bool isLateHere() const;

  Team peers_;
  std::optional<double> limit_;
  std::function<void(const Work&)> progress_;
  Clock::time_point start_ = Clock::now();
};

}  // namespace LSCM::Details
