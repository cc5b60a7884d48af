#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/Share.hpp"
#include "problem/Switching.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// An initial-value problem with switches or events, as all parts of its run see it. Lists of values have
/// this rank's own unknowns, which are all of them unless an application's model stays distributed.
struct Course {
  /// Collective. The context's options and meter have to outlive this object.
  Course(const Context& context, bool throughShifted);

  Context context() const { return Context{problem, options, team, meter}.alone(); }
  int unknowns() const { return share->count(); }
  int switches() const { return length(switching->switches); }
  int events() const { return length(switching->events); }
  /// Collective: the largest of a number over the ranks that share the unknowns.
  double largest(double own) const { return share->team().max(own); }
  std::string nameOf(int place) const;

  /// Its equations read the values of the switches.
  ProblemData problem;
  std::shared_ptr<const Switching> switching;
  const Options& options;
  Team team;
  Meter& meter;
  bool shifted;
  std::shared_ptr<const Share> share;
  /// Of the tolerance.
  std::vector<double> floors;
  /// At the start. It is empty for an application's model, which has no switches.
  std::vector<double> guess;
};

/// Whether the run of a problem has to look for events or switches.
bool isSwitched(const ProblemData& problem);

/// The problem with equations that choose their branches themselves, beside those that read its switches. The
/// discrete values of the start are left held.
ProblemData withBothForms(ProblemData problem);

}  // namespace LSCM::Details
