#pragma once

#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "LSCM_Problem.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// A problem's parameters, and what is stated in terms of them.
///
/// The conditions of such a problem read the parameters and then the integrals as if they were further
/// unknowns. Its events, switches and surplus equations are wide: they take the parameters as further
/// unknowns too.
struct Parametric {
  struct Named {
    std::string name;
    std::shared_ptr<const Parametrised> function;  ///< null for a response of an application's model
  };

  /// Throws for a repeated name, or a value that is not finite.
  explicit Parametric(std::vector<Parameter> list);

  std::vector<Parameter> parameters;
  std::unordered_map<std::string, int> places;
  std::vector<int> free;
  std::vector<std::pair<double, double>> bounds;
  /// Null for an application's model.
  std::shared_ptr<const Parametrised> equations;
  std::vector<Named> integrals;
  std::vector<Named> outputs;
  /// The ends of the interval as the user has ordered them. An empty one is fixed.
  Problem::PlainCondition begin;
  Problem::PlainCondition end;
  /// Until a value is set, an application's model has its own.
  bool isChanged = false;

  int count() const { return length(parameters); }
  std::vector<double> values() const;
  bool isFree(int place) const;
  /// Throws with the nearest name.
  int placeOf(const std::string& name) const;
  /// Among the parameters and then the integrals.
  std::optional<int> find(const std::string& name) const;
  std::optional<int> findOutput(const std::string& name) const;
};

/// One that no copy of the problem shares.
Parametric& parametricOf(ProblemData& data);

/// The ends of a problem's interval at some values of the parameters, with their derivatives by each.
struct MovingEnds {
  MovingEnds(const ProblemData& stated, const std::vector<double>& values);

  Interval interval;
  std::vector<double> byBegin;
  std::vector<double> byEnd;

  /// That of the time at this fraction of the interval.
  double slope(double fraction, int parameter) const {
    return (1 - fraction) * byBegin[parameter] + fraction * byEnd[parameter];
  }
};

/// As the user has ordered it.
Interval statedInterval(const ProblemData& problem);
double fractionOf(Interval interval, double t);
/// The time with the same fraction of another interval. The ends map exactly.
double movedTime(double t, Interval from, Interval to);

/// Gives the problem the interval of its present parameters. Throws std::invalid_argument if there is none.
void moveEnds(ProblemData& stated);

}  // namespace LSCM::Details
