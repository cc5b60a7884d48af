#pragma once

#include <memory>
#include <vector>

#include "problem/ProblemData.hpp"
#include "solve/phased/Phases.hpp"
#include "solve/setup/Guess.hpp"

namespace LSCM::Details {

/// The phases of a problem side by side, as one smooth problem on 0 <= s <= 1.
///
/// Phase p has its own copy of the unknowns, and the time t = T_p + s (T_(p+1) - T_p). The times of switches
/// are constant unknowns, as fractions of the interval. Conditions join the differentiated unknowns of
/// neighbouring phases. Where the freedom changes, that alone can fix the time, so the conditions that the
/// switch's function is at its level on either side only complete the others.
class Stack {
 public:
  /// The problem has its differentiated unknowns, and equations that read the switches.
  Stack(ProblemData problem, std::shared_ptr<const Switching> switching, Phases phases);

  /// This object has to outlive it. `guess` is in the time t.
  ProblemData stacked(const TimeFunction& guess) const;
  /// The same of the absolute tolerances and the longest step.
  Options optionsFor(Options options) const;

  /// The phases with the times of a solution that this rank holds whole.
  Phases phasesOf(const Piecewise& x) const;
  /// That solution in the time t. Phases that run backward, and what they overlap, are left out.
  Steps unstacked(const Piecewise& x) const;
  /// Per unknown, the relative error in the time t, and last that of the times over the interval's length.
  std::vector<double> errorsOf(const Piecewise& x, const std::vector<double>& errors,
                               const std::vector<double>& floors) const;

 private:
  friend class StackedModel;
  int count() const { return length(phases_); }
  /// Where phase p begins, or for p = count() where the last ends. value(j) is that of unknown j.
  template <class Real, class Value>
  Real timeOf(int p, const Value& value) const {
    if (timeUnknown_[p] < 0) return p < count() ? phases_[p].begin : problem_.end;
    return problem_.begin + value(timeUnknown_[p]) * problem_.span();
  }
  /// A condition on readings of phases, whose times are 0 or 1, and whose derivatives are by t.
  Condition inStack(Condition condition) const;
  Condition atLevel(int p, bool before) const;

  ProblemData problem_;
  std::shared_ptr<const Switching> switching_;
  Phases phases_;
  int m_;
  std::vector<int> timeUnknown_;  ///< per phase and for the end, or -1
  int unknowns_;
};

}  // namespace LSCM::Details
