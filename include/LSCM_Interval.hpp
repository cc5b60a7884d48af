#pragma once

#include <limits>

namespace LSCM {

/// The times from `begin` to `end`. They may run backward, except for an application's model.
struct Interval {
  double begin;
  double end;

  /// All times from `begin` on, for an Integrator. A Solver needs an end.
  static Interval from(double begin) { return {begin, std::numeric_limits<double>::max()}; }
  bool hasEnd() const { return end < std::numeric_limits<double>::max(); }
};

}  // namespace LSCM
