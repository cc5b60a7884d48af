#pragma once

#include <memory>
#include <vector>

#include "solve/derivative/Subject.hpp"

namespace LSCM::Details {

/// One of a problem's outputs, in the stated unknowns. Calls are collective for an application's model.
class Output {
 public:
  /// The problem has to outlive this object.
  Output(const ProblemData& stated, int which);

  /// `state` has all unknowns and their derivatives. Its constants are the parameters and the discrete
  /// values.
  double at(double t, const Local& state) const;
  /// Its derivatives by all of that state, but for the time. Differences have this relative step.
  Local gradient(double t, const Local& state, double step) const;

 private:
  void hold(double t, const Local& state) const;

  const ProblemData& stated_;
  int which_;
  std::vector<double> parameters_;
  std::shared_ptr<const HostSystem> host_;
  std::shared_ptr<const Model> model_;
};

}  // namespace LSCM::Details
