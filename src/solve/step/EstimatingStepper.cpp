// The part of a Stepper that solves each step again at a higher degree, for the global error.

#include <algorithm>

#include "solve/estimate/GlobalError.hpp"
#include "solve/step/Stepper.hpp"

namespace LSCM::Details {
namespace {

/// The errors of the reference's iteration stay at this fraction of the local error.
constexpr double referenceFraction = 0.01;

}  // namespace

void Stepper::solveReference() {
  referenceSolved_ = false;
  if (!hasReference()) return;
  if (!last() && stepping_.lag != 0) {
    std::vector<double> values(problem_.size());
    proposal().evaluate<double>(0, 0, values.data(), initialErrors_.data());
    for (int j = 0; j < problem_.size(); ++j)
      initialErrors_[j] = stepping_.initialErrors[j] - stepping_.lag * initialErrors_[j];
  }
  if (stepping_.aroundReference) stepping_.aroundReference(true);
  referenceSolved_ = findReference();
  if (stepping_.aroundReference) stepping_.aroundReference(false);
}

bool Stepper::findReference() {
  const int degree = proposal().space().degree() + enrichment;
  const auto solves = [this](const Effort& effort, double error) {
    const double goal = referenceFraction * error;
    if (projection_ > 0 && reference_.projectLeftEnd(stepping_.arithmetic, effort, goal, projection_).failure)
      return false;
    return !reference_.solve(stepping_.arithmetic.refining(), effort, goal, anchor_).failure;
  };
  reference_.place(main_, degree);
  // Round initial values can round to a residual of zero. The reference would then stay where it starts, and
  // share the solution's rounding errors rather than show them.
  if (!last() && error_.isAtFloor()) reference_.perturb(unitOf(stepping_.arithmetic.precision()));
  if (solves(Efforts::guessedStep, std::min(stepping_.tolerance, error_.size()))) return true;
  if (!last()) return false;
  // The tracks may have drifted too far apart for one to start the other.
  reference_.place(time(), proposal().mesh().end(), degree, *reference_.carry().last);
  return solves(Efforts::hardStep, stepping_.tolerance);
}

std::vector<double> Stepper::proposalErrors() const {
  std::vector<double> errors(problem_.size(), referenceSolved_ ? 0 : error_.size());
  if (referenceSolved_)
    compareInterval(proposal().space(), proposal().on(0), reference_.x().space(), reference_.x().on(0),
                    floors_, errors);
  return errors;
}

void Stepper::compare(const std::optional<Step>& step, const std::optional<Step>& reference) {
  if (!step || !reference) return;
  std::vector<double> errors = run_.errors;
  compareInterval(*step->space, step->coefficients.data(), *reference->space, reference->coefficients.data(),
                  floors_, errors);
  // The two pass a hidden switch at slightly different times, between which algebraic unknowns differ.
  if (largest(errors) > std::max(largest(run_.errors), options_.relativeTolerance) &&
      switchesApart(context_, *step, *reference)) {
    for (const int j : problem_.differentiated) run_.errors[j] = errors[j];
  } else {
    run_.errors = std::move(errors);
  }
}

std::vector<double> Stepper::errorsAt(double t) const {
  std::vector<double> errors(problem_.size());
  if (!hasReference()) return errors;
  std::vector<double> values(problem_.size());
  last()->evaluate(t, values.data(), nullptr);
  reference_.carry().last->evaluate(t, errors.data(), nullptr);
  for (int j = 0; j < problem_.size(); ++j) errors[j] -= values[j];
  return errors;
}

}  // namespace LSCM::Details
