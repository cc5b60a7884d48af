#pragma once

#include <memory>
#include <string>
#include <vector>

#include "LSCM_Views.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

using Arguments = VectorView<const double>;

/// A model from callbacks that take one point at a time.
std::shared_ptr<const Model> makePlainModel(
    int size, std::function<void(double, Arguments, Arguments, VectorView<double>)> residual,
    std::function<void(double, Arguments, Arguments, MatrixView<double>, MatrixView<double>)> jacobians);

/// A sentence for each derivative that differences of the residual contradict.
std::vector<std::string> wrongDerivatives(const ProblemData& problem, double t, const std::vector<double>& x,
                                          const std::vector<double>& dx);

/// The unknowns whose derivative occurs in the equations near the given values, at times all over the
/// interval.
std::vector<int> findDifferentiated(const ProblemData& problem,
                                    const std::function<void(double t, double* x)>& near);

}  // namespace LSCM::Details
