#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "analysis/Reduction.hpp"
#include "base/Archive.hpp"
#include "base/Failure.hpp"
#include "discrete/Piecewise.hpp"
#include "problem/Mode.hpp"

namespace LSCM::Details {

class History;

/// A status with its message, whether it is a success or not.
using Verdict = Failure;

/// The verdict if the model has this fault at the guess.
inline Verdict badGuess(const std::string& fault) {
  return {Status::NotConverged,
          "The model cannot be linearised at the guess. " + fault + " Give another guess."};
}

/// What was learnt of the problem, whatever became of the solve.
struct Findings {
  std::optional<int> index;
  std::optional<int> freedom;
  /// A time at which a rank decision was close.
  std::optional<double> closeRankAt;
  std::vector<std::string> warnings;

  void add(const Structure& structure, double t);
  /// Later findings prevail, and no warning stands twice.
  void add(const Findings& later);
  void warn(const std::vector<std::string>& later);
  void archive(Archive& archive) { archive(index, freedom, closeRankAt, warnings); }
};

/// The discrete values of a run. Each row holds from its time on.
struct Timeline {
  std::vector<double> times;
  std::vector<std::vector<double>> rows;
};

/// The start of a part of a run in which the switches and the discrete values stay the same, or its stop.
struct Turn {
  double t = 0;
  /// The functions that have crossed there. Those of the switches count first, and then those of the events.
  std::vector<int> causes;
  std::vector<int> events;  ///< that have fired, in order
  Mode mode;
  std::vector<double> discrete;
};

/// The result of one try at a solve. It is the same on every rank, but for the rank's share of x.
struct Attempt {
  Attempt() = default;
  /// One that found no solution.
  explicit Attempt(Verdict failure, Findings found = {})
      : verdict(std::move(failure)), findings(std::move(found)) {}

  Verdict verdict{Status::NotConverged, ""};
  Findings findings;
  std::optional<Piecewise> x;
  /// Per unknown, the estimated relative error. It is empty if there is no estimate.
  std::vector<double> errors;
  /// Steps through shifted systems stand in place of x.
  std::shared_ptr<const History> history;
  /// It is known even where the errors of all unknowns are not gathered, and may be that of an event's time.
  std::optional<double> largestError;
  std::optional<double> residual;
  std::vector<Firing> events;
  Timeline discrete;
  std::vector<Turn> turns;
  /// The conditions that x was computed from.
  std::vector<int> active;
  /// x may miss an entry of an application's initial vector. Where it surely does, that is one of the
  /// warnings.
  bool missesNominal = false;
  std::string nominalWarning;
  /// What took the place of that vector. It is empty unless the vector was inconsistent.
  std::vector<double> repairedVector;
  /// The iteration has lowered the residual only by moving on without bound.
  bool ranAway = false;
  /// From points near x the iteration does not come back to it.
  bool loose = false;
  /// Refinement was given up, since it only spread a misfit.
  bool stalled = false;
  /// A fixed discretisation leaves a large residual, or misses a condition.
  bool unresolved = false;

  /// The largest of all errors, and 0 if there are none.
  double error() const;
};

/// The largest of these, or NaN if one is.
double largest(const std::vector<double>& errors);

/// Whether a solve that ends so has a whole solution.
inline bool isUsable(Status status) { return status == Status::Solved || status == Status::Inaccurate; }

}  // namespace LSCM::Details
