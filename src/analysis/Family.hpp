#pragma once

#include <map>

#include "analysis/Analyser.hpp"
#include "discrete/Collocation.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// A basis of the solutions of the homogeneous linearised equation, at some times. At a singular end they are
/// bounded, and the structure that stands for it is one nearby.
struct Family {
  struct Snapshot {
    /// Unknowns by members.
    Dense<Uncertain> values;
    Dense<Uncertain> slopes;
    /// The sizes that the unknowns and time have in a member of unit size.
    std::vector<double> scales;
    double unit;
  };
  int members = 0;
  std::map<double, Snapshot> at;
  /// The largest relative error of a member that the mesh resolves, and whether it resolves them all.
  double error = 0;
  bool resolved = true;
};

/// The family at one time, which needs no discretisation.
Family localFamily(const Structure& structure, double t);

/// A family with random values at each time, as if the times had nothing to do with each other.
Family unrelatedFamily(const ProblemData& problem, const std::map<double, Structure>& structures);

/// Collective. The family at the given times, which include both ends, from the block QR of `collocation` at
/// x. That has no conditions. The members are the combinations of end values that leave the least residual.
/// Their copies scatter by the error of the discretisation, or by `least` if that is more; if `least` is
/// negative, only by rounding errors.
Family globalFamily(const std::map<double, Structure>& structures, Collocation& collocation,
                    const Piecewise& x, double least);

}  // namespace LSCM::Details
