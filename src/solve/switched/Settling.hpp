#pragma once

#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "solve/switched/Crossings.hpp"

namespace LSCM::Details {

/// A leg that has taken its first step, with its switches watched.
struct Opening {
  Mode mode;
  std::unique_ptr<Leg> leg;
  std::unique_ptr<Crossings> crossings;
  /// Differentiated unknowns have jumped to meet a constraint.
  bool jumped = false;
};

/// What is known of the switches at the end of a leg.
struct Nearness {
  /// Per switch and event, how far its function may be from the level that it is at. It is 0 for the others.
  std::vector<double> slack;
  /// The switches that have just changed.
  std::vector<int> crossed;
};

/// Lets the switches and slides among these exits change.
Mode modeAfter(const Course& course, Mode mode, const std::vector<Exit>& exits);

/// A branch may have a second solution outside its cell, so a start is sought from inside. Moves an outset,
/// but for the `kept` unknowns, until the function of switch k is about so deep inside. The mode has to be
/// held.
void moveInside(const Course& course, const Mode& mode, int k, double depth, const std::vector<int>& kept,
                Outset& outset);

/// Finds the mode in which a run goes on from an instant: one whose first step keeps all its functions in
/// their cells. It tries what the functions ask for, a slide where they ask for both sides, and else the
/// neighbours of the modes that have failed.
class Settling {
 public:
  /// All arguments have to outlive this object.
  Settling(const Course& course, const Outset& outset, const Nearness& nearness, const Horizon& horizon,
           const Stepping& stepping);

  /// The mode found is left held.
  std::optional<Opening> from(const Mode& mode);
  /// Why there is none.
  Verdict failure() const;

 private:
  Mode refreshed(Mode mode) const;
  std::optional<Opening> search(const Mode& first);
  std::optional<Opening> open(const Mode& mode);
  Outset outsetFor(const Mode& mode) const;
  bool hasJumped(const Stride& stride) const;
  Opening withTies(Opening opening);
  void followExits(const Opening& opening, const std::vector<Exit>& exits);
  Mode withSlides(Mode mode, const Probes& at, const std::vector<Exit>& exits) const;
  void addNeighbours(const Mode& mode);
  Probes point() const;

  const Course& course_;
  const std::vector<Switch>& switches_;
  Outset outset_;
  const Nearness& nearness_;
  const Horizon& horizon_;
  const Stepping& stepping_;

  std::deque<Mode> queue_;
  std::set<Mode> tried_;
  /// For a switch and a level, whether its function has headed down and up across it.
  std::map<std::pair<int, double>, std::array<bool, 2>> headings_;
  /// The values after the first impulse that a mode has given.
  std::vector<double> afterImpulse_;
  std::optional<Verdict> failure_;
};

}  // namespace LSCM::Details
