#pragma once

#include <vector>

#include "base/Numbers.hpp"

namespace LSCM::Details {

/// Rising points. Every rank holds all of them.
struct Mesh {
  std::vector<double> points;

  int intervals() const { return length(points) - 1; }
  double begin() const { return points.front(); }
  double end() const { return points.back(); }
  template <class Real = double>
  Real width(int interval) const {
    return Real(points[interval + 1]) - Real(points[interval]);
  }
  /// The interval that holds t; at a mesh point the one that starts there, if there is one.
  int find(double t) const;
  /// Where t lies in an interval, from 0 to 1.
  Extended place(int interval, Extended t) const {
    return (t - points[interval]) / width<Extended>(interval);
  }
};

Mesh uniformMesh(double begin, double end, int intervals);
/// Throws unless the points rise from `begin` to `end`. Ends that are off by rounding alone are corrected.
Mesh givenMesh(double begin, double end, std::vector<double> points);

/// Makes the times mesh points. A point that is nearer to one than `nearness` times its interval moves there.
Mesh withPoints(Mesh mesh, const std::vector<double>& times, double nearness);

/// A run of intervals.
struct Range {
  int first = 0;
  int count = 0;

  int end() const { return first + count; }
  bool holds(int interval) const { return interval >= first && interval < end(); }
};

/// The intervals of one rank. The last rank always has some.
inline Range shareOf(int intervals, int rank, int ranks) {
  const auto start = [=](long long r) { return static_cast<int>(intervals * r / ranks); };
  return {start(rank), start(rank + 1) - start(rank)};
}

}  // namespace LSCM::Details
