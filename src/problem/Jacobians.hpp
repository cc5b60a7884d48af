#pragma once

#include <memory>
#include <vector>

#include "LSCM_Problem.hpp"
#include "LSCM_Views.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

using Arguments = VectorView<const double>;

/// A model from callbacks that take one point at a time.
std::shared_ptr<const Model> makePlainModel(int size, Problem::PlainResidual residual,
                                            Problem::PlainJacobians jacobians);

/// What the derivatives show at trial points near the given values, at times all over the interval.
struct Trials {
  std::vector<int> differentiated;
  std::vector<bool> occurs;  ///< [equation][unknown], by its value or its derivative
  bool linear = true;
  int outside = 0;  ///< the trials that have left the domain
};
Trials tryModel(const ProblemData& problem, const std::function<void(double t, double* x)>& near);

}  // namespace LSCM::Details
