#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solve/derivative/Outputs.hpp"
#include "solve/derivative/Segment.hpp"

namespace LSCM::Details {

/// The number whose gradient is wanted: a lifted unknown, a constant or an output, at the end of the run.
class Objective {
 public:
  /// Throws std::invalid_argument for an unknown name. The problem has to outlive this object.
  Objective(const ProblemData& stated, const std::string& name);

  /// Whether it is a parameter or an integral.
  bool isConstant() const { return isConstant_; }
  /// Collective: its derivatives at the finish of the last segment. That by the time is along the solution.
  Local seed(const Subject& subject, const Segment& last, double step) const;
  /// The relative error of a gradient, from its difference to a rougher one.
  double errorOf(const Subject& subject, double value, const std::vector<double>& gradient,
                 const std::vector<double>& rougher) const;

 private:
  Local seedOfOutput(const Subject& subject, const Segment& last, double step) const;

  std::optional<Output> output_;
  int unknown_ = -1;
  int constant_ = -1;
  bool isConstant_ = false;
};

}  // namespace LSCM::Details
