#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "base/Share.hpp"
#include "problem/Lifting.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// The size of a parameter or a discrete value, for a difference or a trial direction.
inline double naturalSize(double constant) { return constant != 0 ? std::abs(constant) : 1; }

/// A solved problem, as all parts of its differentiation see it. Lists of unknowns have this rank's own among
/// the lifted ones, which are all of them unless an application's model stays distributed. The constants are
/// the parameters and then the discrete values. Times are the user's.
struct Subject {
  /// Collective. `report` is that of the solve. The problem and the meter have to outlive this object.
  Subject(const ProblemData& solved, const Report& report, std::vector<Turn> itsTurns, Options given,
          const Team& alone, Meter& itsMeter);

  Context context() const { return {problem, options, team, meter, true}; }
  int unknowns() const { return share->count(); }
  int constants() const {
    return length(parameters) + (stated.switching ? length(stated.switching->discrete) : 0);
  }
  /// Lets the model read the switches and the discrete values from a turn on, which may be null.
  void hold(const Turn* turn) const;

  /// With the values that its free parameters have got.
  const ProblemData& stated;
  std::vector<double> parameters;
  /// Its lifted form, whose equations read the switches if there are turns.
  ProblemData problem;
  std::vector<Turn> turns;
  Options options;
  Team team;
  Meter& meter;
  int index;
  int freedom;
  bool isInitial;  ///< all conditions lie at the start of the run
  bool isSparse;   ///< it goes through shifted systems
  std::shared_ptr<const Share> share;
  std::vector<double> floors;  ///< of the tolerance
};

/// A change of the time, the unknowns, their derivatives and the constants at one point, or the derivatives
/// of a number by those.
struct Local {
  Local(int unknowns, int count) : value(unknowns), slope(unknowns), constants(count) {}
  explicit Local(const Subject& subject) : Local(subject.unknowns(), subject.constants()) {}

  void add(double factor, const Local& other);

  double time = 0;
  std::vector<double> value;
  std::vector<double> slope;
  std::vector<double> constants;
};

/// Collective over the ranks that share the unknowns.
double product(const Local& a, const Local& b, const Team& team);

/// x and x' as the callbacks of switches and events take them: the parameters follow the user's unknowns, and
/// an application gets its own unknowns alone.
std::pair<std::vector<double>, std::vector<double>> argumentsAt(const Subject& subject, const Local& at);

/// The values and the derivatives of a function at an end of its mesh, or at any time in it.
Local stateOf(const Piecewise& x, double t, int constants);
/// How those change with the time: by 1, x' and x''.
Local motionOf(const Piecewise& x, double t, int constants);

}  // namespace LSCM::Details
