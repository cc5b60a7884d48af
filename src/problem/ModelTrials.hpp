#pragma once

#include <functional>
#include <vector>

#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// What the derivatives show at trial points near the given values, at times all over the interval.
struct Trials {
  std::vector<int> differentiated;
  std::vector<bool> occurs;  ///< [equation][unknown], by its value or its derivative
  bool linear = true;
  int outside = 0;  ///< the trials that have left the domain
};
Trials tryModel(const ProblemData& problem, const std::function<void(double t, double* x)>& near);

}  // namespace LSCM::Details
