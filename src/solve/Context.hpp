#pragma once

#include <memory>

#include "LSCM_Monitor.hpp"
#include "LSCM_Report.hpp"
#include "base/Team.hpp"
#include "discrete/Collocation.hpp"
#include "problem/ProblemData.hpp"
#include "solve/Options.hpp"

namespace LSCM::Details {

/// What all parts of one solve share: its inputs, and the report that they fill.
struct Context {
  const ProblemData& problem;
  const Options& options;
  Team team;
  Report& report;
  const Monitor* monitor = nullptr;

  Context with(const ProblemData& other) const { return {other, options, team, report, monitor}; }
  Context with(const Options& other) const { return {problem, other, team, report, monitor}; }
  /// For work that every rank does for itself.
  Context alone() const { return {problem, options, team.alone(), report, monitor}; }

  /// Per unknown, the absolute tolerance over the relative one. An error is measured against size plus floor.
  std::vector<double> floors() const;
  /// The degree given, or one that suits the tolerance and the index.
  int degreeFor(int index) const;
  bool fixesDegree() const { return options.degree || options.collocationPoints; }
  /// Whether residuals may change to extended precision when rounding errors call for it. Collective.
  bool mayExtend() const;

  std::shared_ptr<const Space> space(int degree) const;
  int nodesFor(int degree) const;
  Weighting weighting() const;
  std::unique_ptr<Collocation> collocation(const std::shared_ptr<const Mesh>& mesh, int degree,
                                           const Weighting& weights) const;
  /// The mesh that the options fix.
  std::shared_ptr<const Mesh> fixedMesh() const;

  /// Collective. Throws std::length_error if a discretisation overflows an index or cannot fit in memory.
  void checkSize(long long intervals, int degree, bool sparse) const;
  double memory() const;
  void reportSize(int intervals, int degree) const;
  /// Collective.
  void showProgress() const;
};

}  // namespace LSCM::Details
