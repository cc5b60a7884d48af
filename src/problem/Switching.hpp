#pragma once

#include <memory>
#include <string>
#include <vector>

#include "LSCM_Events.hpp"
#include "base/Share.hpp"

namespace LSCM::Details {

/// A problem's events, switches and discrete values.
struct Switching {
  /// The functions of `count` switches from `first` on.
  struct Group {
    std::shared_ptr<const Model> functions;
    int first;
    int count;
  };

  std::vector<std::string> names;  ///< of the discrete values
  std::vector<Discrete> discrete;
  /// Those of an application's model take this rank's own unknowns.
  std::vector<Event> events;
  std::vector<Switch> switches;
  std::vector<Group> groups;
  /// The equations as they read the switches. If it is null, the problem's own do.
  std::shared_ptr<const Model> equations;

  std::vector<double> startValues() const;
  /// The discrete values as the model reads them now, and the way to set them.
  std::vector<double> values() const;
  void hold(const std::vector<double>& values) const;
};

/// The values of a switch's function at which the switch keeps its value.
struct Cell {
  double low;
  double high;
};
Cell cellOf(const Switch& which, double value);
/// That of a sign.
Cell cellOf(double sign);
double signOf(double g);
/// The value for this g. Beyond its knots it is that of the nearest piece.
double valueFor(const Switch& which, double g);
/// The value after g has left its cell. A sign passes over 0.
double valueAfter(const Switch& which, double value, bool up);
/// Whether the equations are defined for this value.
bool isDefined(const Switch& which, double value);

/// Whether an event fires when the sign of its function changes so, by a jump or through zero.
bool fires(const Event& event, double from, double to, bool jumps);

/// The same in the time -t, for so many unknowns.
Switching mirrored(const Switching& switching, int unknowns);

/// An event on all unknowns as one on this rank's own, and the reverse. Both results are collective.
Event onOwnUnknowns(Event event, const std::shared_ptr<const Share>& share);
Event onAllUnknowns(Event event, const std::shared_ptr<const Share>& share);

}  // namespace LSCM::Details
