#pragma once

#include <memory>

#include "solve/strategy/Plan.hpp"
#include "solve/strategy/Strategy.hpp"

namespace LSCM::Details {

/// The marches of one initial-value problem. They share their start, and every rank takes the same steps.
/// All calls are collective.
class Marches {
 public:
  /// The observer, and the problem and options of the context, have to outlive this object.
  Marches(const Context& context, int index, const Observer& observer);

  bool isRepeatable() const { return observer_.isRepeatable(); }
  /// That of a first run: on this mesh, or to the tolerance if it is null.
  Plan plan(std::shared_ptr<const Mesh> mesh) const;
  Outcome run(const Plan& plan);
  /// Sees to it that the observer ends with the steps of this outcome.
  void deliver(Outcome& outcome);

 private:
  void judge(Outcome& outcome) const;
  void restartObserver();

  Context context_;
  int index_;
  const Observer& observer_;
  std::shared_ptr<Start> start_;
  ProblemData conditioned_;  ///< with the conditions that the start selected
  /// The observer has the steps of the last run.
  int runs_ = 0;
};

}  // namespace LSCM::Details
