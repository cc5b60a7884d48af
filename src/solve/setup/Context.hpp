#pragma once

#include <memory>

#include "base/Team.hpp"
#include "discrete/Collocation.hpp"
#include "problem/ProblemData.hpp"
#include "solve/setup/Meter.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

/// The inputs of one solve, and the meter of its work.
struct Context {
  const ProblemData& problem;
  const Options& options;
  Team team;
  Meter& meter;
  /// Several ranks do this work, each for itself, so they must not wait for each other in it.
  bool replicated = false;

  /// The floors that the work goes by, if they have been found: see Floors.hpp.
  const std::vector<double>* workingFloors = nullptr;

  Context with(const ProblemData& other) const {
    return {other, options, team, meter, replicated, workingFloors};
  }
  Context with(const Options& other) const {
    return {problem, other, team, meter, replicated, workingFloors};
  }
  /// The list has to outlive the context, which sees its changes.
  Context withFloors(const std::vector<double>& floors) const {
    return {problem, options, team, meter, replicated, &floors};
  }
  /// For work that every rank does for itself.
  Context alone() const {
    return {problem, options, team.alone(), meter, replicated || team.size() > 1, workingFloors};
  }

  /// Per unknown, the absolute tolerance over the relative one. A verdict measures an error against the
  /// magnitude plus this floor.
  std::vector<double> toleranceFloors() const;
  /// The working floors, or else those.
  std::vector<double> floors() const { return workingFloors != nullptr ? *workingFloors : toleranceFloors(); }
  /// The degree given, or one that suits the tolerance and the index.
  int degreeFor(int index) const;
  /// Throws if there are too few nodes for this index.
  void checkScheme(int index) const;

  std::shared_ptr<const Space> space(int degree) const;
  Weighting weighting() const;
  std::unique_ptr<Collocation> collocation(const std::shared_ptr<const Mesh>& mesh, int degree,
                                           const Weighting& weights) const;

  /// Collective. Throws std::length_error if a discretisation overflows an index or cannot fit in memory.
  void checkSize(long long intervals, int degree, bool sparse) const;
  double memory() const;
};

}  // namespace LSCM::Details
