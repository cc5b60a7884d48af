#pragma once

#include <functional>
#include <string>
#include <vector>

#include "solve/setup/Arithmetic.hpp"
#include "solve/setup/Attempt.hpp"

namespace LSCM::Details {

/// How much higher the degree is of the reference solution, from which the error is measured.
constexpr int enrichment = 2;

/// Called with true before a step of the reference is solved, and with false after it, so that the model can
/// read other discrete values meanwhile. It may be empty.
using ReferenceHook = std::function<void(bool)>;

/// Collective. Per unknown, the relative error of x, from its difference to the reference on the same mesh.
/// Both have rounding errors of their own, so the difference includes the floor. Infinite if that solve
/// fails.
std::vector<double> estimateErrors(const Context& context, const Piecewise& x, const Arithmetic& arithmetic);

/// Raises errors[j] to the relative difference in unknown j between two functions on one interval, of which
/// the second has the higher degree.
void compareInterval(const Space& space, const double* c, const Space& richer, const double* reference,
                     const std::vector<double>& floors, std::vector<double>& errors);

constexpr const char* roundingObstacle =
    "Rounding errors limit it: they grow with the index, and with the problem's sensitivity.";
constexpr const char* sensitiveObstacle =
    "Shorter steps did not bring it down: the problem amplifies small errors. Shorten the interval.";
constexpr const char* fixedObstacle = "The discretisation is fixed: change it, or let it adapt.";
constexpr const char* onlyRunObstacle =
    "Give the monitor a restart, so that the solver can run again, or ask for a tighter tolerance.";

/// Holds the errors against the tolerance. `obstacle` says what kept it out of reach, if it was missed.
Verdict judgeErrors(const Context& context, const std::vector<double>& errors, const std::string& obstacle);
/// The same for the largest, which is that of the unknown `name`.
Verdict judgeError(const Options& options, double error, const std::string& name,
                   const std::string& obstacle);

/// Above this scaled residual a discretisation plainly does not resolve the solution.
constexpr double plainResidual = 1e-2;

/// The verdict on a fixed discretisation without a tolerance.
Verdict unjudged(bool largeResidual);

}  // namespace LSCM::Details
