// How a ShiftedStepper chooses its degree, its method and its first step.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "solve/shifted/ShiftedStepper.hpp"

namespace LSCM::Details {
namespace {

// The work of a step grows only linearly with the degree, but a long step strains the frozen Jacobian.
constexpr double baseDegree = 2.4;
constexpr double degreePerDigit = 0.55;
constexpr int leastDegree = 4;
constexpr int mostDegree = 9;
/// Substitution takes so many stages at once, so a degree just below a multiple saves nothing.
constexpr int columnsAtOnce = 4;
/// The first step as a fraction of the run. A growing mode may shorten it, down to the second.
constexpr double firstFraction = 0.02;
constexpr double leastFirstFraction = 1e-6;
/// After so many rejections above index 1, the square step is given up.
constexpr int rejectionsOfSquare = 6;

}  // namespace

bool ShiftedStepper::mayNeedLeastSquares() const {
  return structure_ && index() > 1 && options_.stepMethod == StepMethod::Automatic &&
         !corrector_.usesLeastSquares() && corrector_.jacobian().hasChangingSlopes() &&
         !corrector_.shifted().usesHost();
}

std::optional<Verdict> ShiftedStepper::survey(double limit) {
  const double digits = -std::log10(options_.relativeTolerance);
  degree_ = std::clamp(static_cast<int>(std::lround(baseDegree + degreePerDigit * digits)), leastDegree,
                       mostDegree);
  pace_.width = options_.initialStep.value_or(std::min(firstFraction * span_, options_.longestStep));
  if (options_.refinement >= Refinement::Extended) context_.extend(time_, beginning_->values());
  // The Euler step of the survey has the shift of the first step.
  const double length = std::min(pace_.width, std::min(limit, stops_.empty() ? infinity : stops_[0]) - time_);
  PencilStructure structure;
  if (auto verdict = beginning_->survey(corrector_, length / Tableau::of(degree_).shift(), span_, structure))
    return verdict;
  structure_ = structure;
  corrector_.setIndex(index());
  findings_.index = structure.index;
  findings_.freedom = structure.freedom;
  if (!structure.index) {
    findings_.warnings.emplace_back(
        "The index could not be found from the shifted systems, so the initial values have to be "
        "consistent.");
  }
  if (auto verdict = beginning_->countConditions(structure)) return verdict;
  origin_ = beginning_->values();
  trials_.repairs = static_cast<bool>(beginning_->open());
  // Above index 2 a degree more costs rounding errors, so it is not added just to fill the columns.
  degree_ = options_.givenDegree().value_or(
      degree_ + (index() > 2 ? index() - 2 : static_cast<int>((degree_ + 1) % columnsAtOnce == 0)));
  if (options_.nodesFor(degree_) <= degree_ && index() > 1 && options_.nodes != NodeFamily::Radau) {
    throw std::invalid_argument(concat("M = ", options_.nodesFor(degree_),
                                       " collocation points are too few for degree N = ", degree_,
                                       " at an index above 1. Use at least N + 1."));
  }
  // A mode that grows shows in the estimate only if some steps resolve it; longer ones damp it.
  if (!options_.initialStep && index() <= 1)
    pace_.width = std::min(pace_.width, std::max(degree_ / structure.growth, leastFirstFraction * span_));

  const bool radau = options_.nodes == NodeFamily::Radau && options_.nodesFor(degree_) == degree_;
  const bool ownScheme = options_.collocationPoints || options_.nodes != NodeFamily::Gauss ||
                         options_.functional != Functional::Interpolation;
  if (options_.stepMethod == StepMethod::Automatic
          ? stepping_.leastSquares || (ownScheme && !radau) || index() > mostSquareIndex
          : options_.stepMethod == StepMethod::LeastSquares)
    corrector_.useLeastSquares(degree_);
  return std::nullopt;
}

void ShiftedStepper::chooseMethod() {
  if (index() > 1 && structure_->mayTurn && corrector_.jacobian().hasChangingSlopes())
    corrector_.followTurning();
  if (!mayNeedLeastSquares() || trials_.rejections < rejectionsOfSquare) return;
  corrector_.useLeastSquares(degree_);
  pace_.width = trials_.firstWidth;
}

}  // namespace LSCM::Details
