#include "solve/shifted/Beginning.hpp"

#include "base/Text.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

/// The implicit Euler step only has to find the right branch of the algebraic unknowns.
constexpr double eulerAccuracy = 1e-4;
/// After a failure it is tried again, this much shorter and with the guess moved by this fraction, off the
/// zeros at which Jacobians tend to be singular.
constexpr int eulerTrials = 3;
constexpr double eulerCut = 1e-2;
constexpr double guessShift = 1e-2;

std::string facts(const PencilStructure& structure) {
  return concat(" The model has index ", *structure.index, " and ", counted(*structure.freedom, "degree"),
                " of freedom.");
}

}  // namespace

Beginning::Beginning(SparseContext& context, const StartValues& start, double t)
    : context_(context),
      t_(t),
      nominal_(start.nominal),
      values_(context.floors().holding(start.values)),
      given_(values_.copy()),
      fixed_(values_.holding(start.fixed)) {}

std::optional<Piece> Beginning::eulerStep(StepCorrector& corrector, double length) const {
  const Vectors shift = values_.filled(1, 0);
  for (int trial = 0; trial < eulerTrials; ++trial, length *= eulerCut) {
    const Piece step = Piece::constant(t_, t_ + length, 1, values_, shift);
    if (!(step.width() > 0)) break;
    if (corrector.prepare(step) == StepCorrection::End::Converged &&
        corrector.correct(step, {eulerAccuracy, eulerAccuracy, true}))
      return step;
    shift.fillOutside(context_.differentiated(),
                      shift.random(1, trial)
                          .envelope()
                          .multiply(step.origin.envelope().add(1, context_.floors()))
                          .scale(guessShift));
  }
  return std::nullopt;
}

std::optional<Verdict> Beginning::survey(StepCorrector& corrector, double length, double span,
                                         PencilStructure& structure) {
  const Vectors& differentiated = context_.differentiated();
  Piece at = Piece::constant(t_, t_ + length, 1, values_, values_.filled(1, 0));
  // The structure of nonlinear equations is that on their constraints, and not that at a guess.
  if (!context_.equations().isLinear() && context_.countOf(differentiated) < values_.share().total()) {
    if (const std::optional<Piece> step = eulerStep(corrector, length)) at = *step;
  }
  const Vectors sizes = at.sizes(context_);
  const Vectors x = at.stateAt(1);
  const double t = at.timesAt({at.z.largest() > 0 ? 1.0 : 0.0})[0];
  const std::shared_ptr<const Pencil> pencil = context_.linearise(t, x, at.slopesAt({1}), sizes);
  if (!pencil) {
    return Verdict{Status::NotConverged,
                   concat("The model has no finite derivatives at the guess. ", context_.fault(),
                          context_.fault().empty() ? "" : " ", "Give another guess.")};
  }
  const std::shared_ptr<const Pencil> turned =
      mayTurn(context_, *pencil, sizes) ? corrector.lookForTurning(at) : nullptr;
  structure = analysePencil(context_, corrector.shifted(), turned ? turned : pencil, sizes, span);
  if (turned && !structure.regular)
    structure = analysePencil(context_, corrector.shifted(), pencil, sizes, span);
  if (turned && !structure.regular) {
    return Verdict{
        Status::NotConverged,
        "The shifted systems are singular, since the null space of dF/dx' turns. The equations may be "
        "regular all the same: \"Linear Solver\" = Elimination, or Block QR for a model that is not an "
        "application's, does without such systems."};
  }
  if (!structure.regular && corrector.shifted().isDirect()) return irregularAt(t_);
  values_ = values_.copy().fillOutside(differentiated, x);
  context_.lowerFloors(mayGrow(context_, *pencil, sizes, span), values_);
  open_ = differentiated.copy().add(-1, fixed_).multiply(differentiated);
  if (nominal_ || context_.countOf(open_) == 0) open_ = {};
  held_ = fixed_.copy().multiply(differentiated);
  if (!nominal_ || context_.countOf(held_) == 0) held_ = {};
  return std::nullopt;
}

std::optional<Verdict> Beginning::countConditions(const PencilStructure& structure) const {
  if (!open_) return std::nullopt;
  const int all = context_.countOf(fixed_);
  if (structure.freedom && all < *structure.freedom) {
    const int missing = *structure.freedom - all;
    return Verdict{Status::Underdetermined,
                   concat(counted(missing, "condition"), missing == 1 ? " is" : " are",
                          " missing. Among the unknowns "
                          "without an initial value is ",
                          context_.equations().nameOf(open_.placeOfLargest()), ".", facts(structure))};
  }
  const int usable = context_.countOf(fixed_.copy().multiply(context_.differentiated()));
  if (structure.index && usable >= structure.freedom.value_or(0)) return std::nullopt;
  return Verdict{Status::NotConverged,
                 concat("A large model starts from values of its differentiated unknowns, but ",
                        context_.equations().nameOf(open_.placeOfLargest()), " has none, and ",
                        structure.index ? "those given are fewer than the degrees of freedom"
                                        : "the constraints that might fix it could not be analysed",
                        ". Give it a value.")};
}

Verdict Beginning::leftOpen() const {
  return {Status::Underdetermined, concat("The initial values given do not fix the others: some follow from "
                                          "each other, and leave a degree of "
                                          "freedom open. Among the unknowns without an initial value is ",
                                          context_.equations().nameOf(open_.placeOfLargest()), ".")};
}

std::optional<std::pair<std::string, std::string>> Beginning::largestMiss(const Piece& first,
                                                                          const Vectors& mask,
                                                                          double tolerance) const {
  const Vectors found = first.stateAt(0);
  const Vectors misses = found.copy().add(-1, given_).multiply(mask);
  const Vectors sizes = first.sizes(context_);
  if (misses.largest(sizes) <= tolerance) return std::nullopt;
  const int place = misses.divide(sizes).placeOfLargest();
  const int own = found.share().find(place);
  std::vector<double> values{own < 0 ? 0 : given_.read()[own], own < 0 ? 0 : found.read()[own]};
  context_.team().sum(values);
  const std::string name = concat(context_.equations().nameOf(place), '(', t_, ") = ");
  return std::pair(concat(name, values[0]), concat(name, values[1]));
}

std::optional<Verdict> Beginning::checkConditions(const Piece& first, double tolerance) const {
  const auto miss = largestMiss(first, fixed_, tolerance);
  if (!miss) return std::nullopt;
  return Verdict{
      Status::Inconsistent,
      concat("The initial values contradict the equations or their hidden constraints. The nearest "
             "consistent ones differ most from the condition \"",
             miss->first, "\", and have ", miss->second,
             ". Remove the conditions that follow from the others, or make them guesses.")};
}

std::optional<std::string> Beginning::gaveWay(const Piece& first, double tolerance) const {
  const auto miss = nominal_ ? largestMiss(first, context_.differentiated(), tolerance) : std::nullopt;
  if (!miss) return std::nullopt;
  const Vectors sizes = first.sizes(context_).scale(tolerance);
  const Vectors excess = first.stateAt(0)
                             .add(-1, given_)
                             .multiply(context_.differentiated())
                             .envelope()
                             .raise(sizes)
                             .add(-1, sizes);
  return concat("The initial vector is not consistent, and ", context_.countOf(excess.divide(excess)),
                " of its entries jumped as under an impulse. Most of all, \"", miss->first, "\" gave way to ",
                miss->second, ".");
}

}  // namespace LSCM::Details
