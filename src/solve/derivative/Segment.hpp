#pragma once

#include <vector>

#include "solve/derivative/Subject.hpp"

namespace LSCM::Details {

/// A run of intervals whose linearised equations are solved together. A boundary-value problem has one.
struct Segment {
  Piecewise x;
  const Turn* turn;  ///< the last, or null
  bool startsAtTurn;
  bool isBackward;
  /// Those of the weights, once they have been found.
  std::vector<double> floors = {};

  double start() const { return isBackward ? x.mesh().end() : x.mesh().begin(); }
  double finish() const { return isBackward ? x.mesh().begin() : x.mesh().end(); }
};

/// In the order of the run. x has all intervals.
std::vector<Segment> segmentsOf(const Subject& subject, const Piecewise& x);

/// Joins up to `count` neighbours into one interval, but not across a breakpoint. Returns the intervals left.
int joinIntervals(const Subject& subject, int count, std::vector<Segment>& segments);

/// The function x on another mesh of the same span, and of any degree.
Piecewise onMesh(const Subject& subject, const Piecewise& x, const Mesh& mesh, int degree);

/// One function from its parts on the segments. It may jump between them.
Piecewise joinedSegments(std::vector<Piecewise> parts);

}  // namespace LSCM::Details
