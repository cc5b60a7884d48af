#include "solve/setup/Applicability.hpp"

#include <string>
#include <vector>

#include "base/LongDouble.hpp"

namespace LSCM::Details {
namespace {

std::vector<std::string> idleOptions(const Options& options, const ProblemData& problem, Delivery delivery) {
  const bool steps = delivery != Delivery::WholeMesh;
  std::vector<std::string> warnings = options.warnings;
  const auto warnIf = [&warnings](bool idle, const char* text) {
    if (idle) warnings.emplace_back(text);
  };
  warnIf(problem.large && options.checks,
         "The model is too large to analyse. Its index, its singular points and the consistency of its "
         "conditions were not checked; the rank of the discrete problem and the residual of the conditions "
         "were.");
  warnIf(steps && !options.scaling,
         "Scaling = None does not act on the steps of an initial-value problem, which are judged by their "
         "scaled residuals.");
  warnIf(options.initialStep && (options.fixesMesh() || !isInitialValueProblem(problem)),
         "Initial Step acts only on an initial-value problem whose steps are chosen by a tolerance.");
  warnIf(steps && !problem.large && options.isSparse(),
         "The steps of a small model are solved by the block QR, and not by the Linear Solver given.");
  warnIf(
      problem.large && (options.method == Method::DeferredCorrection || options.constraintWeight ||
                        options.rowOrder != RowOrder::ConstraintsFirst),
      "The matrix of a large model has no continuity rows, so of the Linear Solver only the Backend acts.");
  const bool isNarrow = extendedEpsilon() >= epsilon;
  warnIf(options.refinement == Refinement::Extended && isNarrow,
         "Refinement = Extended acts as Working, since long double is no wider than double here.");
  warnIf(
      options.refinement == Refinement::Extended && !isNarrow &&
          (delivery == Delivery::ShiftedSteps ? problem.host != nullptr : !problem.hasExtendedResidual),
      "Refinement = Extended acts as Working, since the model has no residual in a wider type than double.");
  warnIf(options.refinement == Refinement::Quadruple && !problem.hasQuadrupleResidual,
         delivery == Delivery::ShiftedSteps
             ? "Refinement = Quadruple acts as Extended on steps through shifted systems."
             : "Refinement = Quadruple acts as Extended, since the model has no such residual. See "
               "LSCM::quadrupleModel.");
  warnIf(options.refinement == Refinement::None && !problem.isLinear(),
         "Refinement = None acts as Working on a nonlinear problem, whose iteration ends as refinement.");
  warnIf(!options.globalEstimate && options.fixesMesh() && !options.toleranceGiven,
         "Error Estimate acts on a fixed mesh only if a tolerance is given.");
  warnIf(options.shiftedParameters && delivery != Delivery::ShiftedSteps,
         "Shifted Solver Parameters act only on an initial-value problem that is solved through shifted "
         "systems.");
  return warnings;
}

}  // namespace

Findings withIdleOptions(const Options& options, const ProblemData& problem, Delivery delivery,
                         const Findings& found) {
  Findings findings;
  findings.warnings = idleOptions(options, problem, delivery);
  findings.add(found);
  return findings;
}

}  // namespace LSCM::Details
