#pragma once

#include <memory>

#include "LSCM_Monitor.hpp"
#include "LSCM_Report.hpp"
#include "base/Team.hpp"
#include "discrete/Mesh.hpp"
#include "discrete/Weighting.hpp"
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

  int nodesFor(int degree) const;
  std::shared_ptr<const Scheme> scheme(int degree) const;
  Weighting weighting() const;
  /// The mesh that the options fix.
  std::shared_ptr<const Mesh> fixedMesh() const;

  /// Collective. Throws std::length_error if a discretisation overflows an index or cannot fit in memory.
  void checkSize(long long intervals, int degree, bool sparse) const;
  void reportSize(int intervals, int degree) const;
  /// Collective.
  void showProgress() const;
};

}  // namespace LSCM::Details
