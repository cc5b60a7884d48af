#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "LSCM_Interval.hpp"
#include "LSCM_Model.hpp"
#include "base/Numbers.hpp"
#include "problem/Bounds.hpp"
#include "problem/Ordering.hpp"

namespace LSCM::Details {

/// An unknown, or its derivative, at one time.
struct Reading {
  int unknown;
  double time;
  bool derivative;
};

/// One equation g = 0 in some readings.
struct Condition {
  std::string text;
  std::vector<Reading> readings;
  /// g for the readings' values; sets the derivative by each.
  std::function<Extended(const Extended* values, double* gradient)> evaluate;
  bool linear = false;
  /// It comes from an application's initial vector, so missing it draws only a warning.
  bool nominal = false;
  /// It is a surplus equation at the start, which is checked as an equation.
  bool implied = false;
};

/// The condition: the sum of factors times readings is `value`.
Condition linearCondition(std::string text, std::vector<Reading> readings, std::vector<double> factors,
                          Extended value);

/// Some equations in all the unknowns. Their model may fill as many rows as there are unknowns, or more.
struct Equations {
  std::shared_ptr<const Model> model;
  /// How a message names each.
  std::vector<std::string> names;

  int rows(int unknowns) const { return std::max(unknowns, length(names)); }
};

/// An end of the interval at which a coefficient is infinite, or that of a derivative vanishes. The bounded
/// solution is meant there.
struct SingularEnd {
  double time;
  /// Of the solutions of the homogeneous equation, so many have no limit there, and so many one other than 0.
  int unbounded;
  int lasting;
};

class Application;
class HostSystem;
struct Parametric;
struct Switching;
struct Trajectory;

/// Where one unknown starts: from `function`, else from `solution`, else from `value`.
struct Guess {
  std::function<double(double)> function;
  std::shared_ptr<const Trajectory> solution;
  std::optional<double> value;
  bool given = false;  ///< by the user, and not by a condition
};

struct ProblemData {
  int unknowns = 0;
  /// An application's problem has neither names nor guesses until makeNames(), and no model until it is
  /// gathered.
  std::vector<std::string> names;
  std::shared_ptr<const std::unordered_map<std::string, int>> places;  ///< of the names
  double begin = 0;
  double end = 0;  ///< later than `begin`
  /// The user has stated the interval from its later end.
  bool backward = false;
  /// All times here are minus the user's.
  bool mirrored = false;
  /// Where `end` is only as far as an Integrator may look now: the length of its run.
  std::optional<double> runLength;
  std::shared_ptr<const Model> model;
  std::vector<int> differentiated;
  bool knowsDifferentiated = false;
  /// The model is linear, or its derivatives were the same at all trial points.
  bool looksLinear = false;
  /// The model's derivatives come from a callback of the user's.
  bool hasHandJacobians = false;
  /// Several threads may evaluate the model at once.
  bool isThreadSafe = false;
  bool hasExtendedResidual = false;
  bool hasQuadrupleResidual = false;
  Ordering ordering;
  std::vector<Condition> conditions;
  std::vector<Guess> guesses;
  std::vector<Bound> bounds;  ///< at most one per unknown
  /// Beyond those of the model. A solve picks as many of all as there are unknowns, and leaves the rest here.
  std::vector<Equations> surplus;
  std::vector<double> breakpoints;  ///< rising, and inside the interval
  /// The equations at an end of the interval are not the limit of those inside. Only known if nodes lie
  /// there.
  bool switchesAtEnds = false;
  std::vector<SingularEnd> singularEnds;
  /// Null without events, switches and discrete values.
  std::shared_ptr<const Switching> switching;
  /// Null without parameters, integrals and outputs, and once the problem has been posed: see Lifting.hpp.
  std::shared_ptr<const Parametric> parametric;
  /// So many of the last unknowns are running integrals, each with a condition that the user has not stated.
  int integrals = 0;
  /// Derivatives by parameters may follow, which need to know where a run has changed its equations.
  bool keepsTurns = false;
  /// An application's model.
  std::shared_ptr<const HostSystem> host;
  /// Once that is gathered: the same object as `model`, and the initial vector.
  std::shared_ptr<const Application> application;
  std::vector<double> initialValues;
  bool keepsInitialValues = false;  ///< beside conditions of the user's own
  /// It is too large for dense blocks, and is assembled sparsely.
  bool large = false;
  /// About the way it is stated.
  std::vector<std::string> warnings;

  int size() const { return unknowns; }
  /// Throws if two are the same.
  void setNames(std::vector<std::string> list);
  void makeNames();
  /// Also of an application's problem that has none of its own yet.
  const std::vector<std::string>& allNames() const;
  /// Throws with the nearest name.
  int placeOf(const std::string& name) const;
  /// A time as the user knows it, and the reverse.
  double shown(double t) const { return mirrored ? 0 - t : t; }
  double span() const { return runLength.value_or(end - begin); }
  /// Null unless t is an end of the interval, and singular.
  const SingularEnd* singularEndAt(double t) const;
  bool hasSingularEnd() const { return singularEndAt(begin) != nullptr || singularEndAt(end) != nullptr; }
  /// Of so many degrees of freedom, those that a bounded solution has.
  int boundedFreedom(int freedom) const;
  bool hasJumps() const { return switchesAtEnds || !breakpoints.empty(); }
  /// Whether the equations and all conditions are linear.
  bool isLinear() const;
};

/// Throws for a bad size or interval.
std::shared_ptr<ProblemData> startProblem(int unknowns, Interval interval);

bool isAtStart(const Condition& condition, const ProblemData& problem);

/// Whether all conditions lie at the start, and boundedness at the end is none of them.
bool isInitialValueProblem(const ProblemData& problem);

/// The problem on the part of its interval up to `end`, or on a longer one.
ProblemData until(const ProblemData& problem, double end);

/// The problem with the conditions at its start only.
ProblemData atStart(const ProblemData& problem);

/// The problem with these of its conditions only.
ProblemData withActive(const ProblemData& problem, const std::vector<int>& active);

/// The place of `name` in `names`; throws with the nearest name.
int findUnknown(const std::vector<std::string>& names, const std::string& name);

}  // namespace LSCM::Details
