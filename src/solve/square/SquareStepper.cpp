#include "solve/square/SquareStepper.hpp"

#include <algorithm>
#include <cmath>

#include "base/Difference.hpp"
#include "base/Stopwatch.hpp"
#include "solve/setup/Floors.hpp"
#include "solve/step/Controller.hpp"
#include "solve/step/Stepper.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A step spans at least so many roundings of the time.
constexpr double leastRoundings = 1e4;
/// The residual at the start of a step is about so many times its error.
constexpr double defectPerError = 100;
/// A defect at the start lasts for at most about this fraction of the step before the nodes see it.
constexpr double firstNode = 0.1;
/// Derivatives that give a rate below this serve the next step too.
constexpr double keptRate = 3e-3;
/// The reference's iteration goes this much further than the solution's. Its distance has to be right to one
/// part in so many for each step taken, so that the losses of a whole run add up to little.
constexpr double referenceFraction = 0.2;
constexpr double partsPerStep = 20;
constexpr int leastParts = 300;
/// The reference keeps a part of the error, and above index 1 a large one.
constexpr double lowIndexMargin = 1.5;
constexpr double highIndexMargin = 3;
/// One draw of rounding errors may be so many times below the largest.
constexpr double noiseMargin = 3;
/// The floors are taken at steps whose numbers grow by this factor, and at most so many apart.
constexpr int floorGrowth = 3;
constexpr int floorSpacing = 32;

}  // namespace

SquareStepper::SquareStepper(const Context& context, const Departure& departure,
                             const SquareStepping& stepping)
    : floors_(context.toleranceFloors()),
      context_(context.withFloors(floors_)),
      problem_(context.problem),
      stepping_(stepping),
      index_(*departure.findings.index),
      n_(stepping.width),
      space_(context.space(stepping.width - 1)),
      main_(problem_, RadauRule::of(stepping.width - 1, stepping.width), departure.x),
      reference_(problem_, RadauRule::of(stepping.width, stepping.width), sum(departure.x, departure.errors)),
      frozen_(problem_),
      series_(*space_, main_.rule()),
      last_(series_),
      difference_(series_),
      between_(problem_, reference_.rule()),
      lookout_(context_, index_, *departure.findings.freedom),
      toleranceFloors_(floors_),
      magnitudes_(floors_.size()),
      weights_(magnitudes_),
      errors_(magnitudes_),
      noise_(magnitudes_),
      graded_(magnitudes_),
      point_(departure.x),
      rows_(floors_.size() * n_),
      mesh_{{problem_.begin}},
      length_(0, 1, index_) {
  point_.insert(point_.end(), departure.dx.begin(), departure.dx.end());
  double first = firstFraction * problem_.span();
  // Above index 1, a short step would be all noise.
  for (int j = 0; j < problem_.size() && index_ <= 1; ++j)
    first = std::min(first, (std::abs(departure.x[j]) + floors_[j]) / std::abs(departure.dx[j]));
  length_ = StepLength(context.options.initialStep.value_or(first), stepping.width - 1, index_);

  Values still(space_->columns());
  for (int j = 0; j < problem_.size(); ++j) {
    if (space_->isDifferentiated(j)) still[space_->left(j)] = departure.x[j];
    still[space_->isDifferentiated(j) ? space_->right(j) : space_->column(j, 0)] = departure.x[j];
  }
  takeFloors(problem_.begin, problem_.begin + first, still.data());
}

void SquareStepper::takeFloors(double begin, double end, const double* coefficients) {
  Piecewise x(space_, std::make_shared<Mesh>(Mesh{{begin, end}}), {0, 1});
  std::copy_n(coefficients, space_->columns(), x.on(0));
  floors_ = floorsOfStep(context_, x, Aim::Tolerance, peaks_);
  for (double& floor : floors_) floor *= stepping_.floorFactor;
}

bool SquareStepper::step() {
  const double allowed = allowance();
  while (!length_.isHopeless()) {
    const double end = endOfStep(time(), length_.next(), problem_.end, stepping_.longestStep);
    const double width = end - time();
    if (!(width > leastRoundings * epsilon * std::abs(time()))) return false;
    const std::optional<double> error = trial(end);
    if (error && *error <= allowed && followReference(end)) {
      isStale_ = iteration_.rate > keptRate;
      length_.accept(width, *error, iteration_.rate, !isStale_);
      return accept(end);
    }
    // Old derivatives may be all that is wrong.
    if (isFresh_ || error > allowed) length_.reject(width, error > allowed ? error : std::nullopt);
    isStale_ = true;
  }
  return false;
}

/// Above index 1 a step inherits an error from the last, which grows as it is shortened. So it may miss the
/// local tolerance by this factor, and the next one is shorter.
double SquareStepper::allowance() const {
  constexpr double inherited = 10;
  return index_ > 1 ? inherited : 1;
}

/// Returns the error in local tolerances, unless the iteration fails.
std::optional<double> SquareStepper::trial(double end) {
  main_.place(time(), end);
  predict(end - time());
  if (!prepare(end)) return std::nullopt;
  index_ > 1 ? findNoise() : void(graded_ = weights_);
  iteration_ = main_.iterate(frozen_, graded_, {stepping_.goal, relativeNoise_, index_, 0});
  context_.meter.work.iterations += iteration_.count;
  return iteration_.converged ? std::optional(localError(end) / stepping_.tolerance) : std::nullopt;
}

/// The index amplifies what the iteration leaves in an unknown as it does its rounding errors. So each is
/// weighed by how much less of those it has than the worst.
void SquareStepper::findNoise() {
  main_.findNoise(frozen_, noise_);
  relativeNoise_ = 0;
  for (std::size_t j = 0; j < noise_.size(); ++j) {
    noise_[j] = noiseMargin * (noise_[j] + epsilon / weights_[j]);
    relativeNoise_ = std::max(relativeNoise_, noise_[j] * weights_[j]);
  }
  for (std::size_t j = 0; j < noise_.size(); ++j) graded_[j] = relativeNoise_ / noise_[j];
}

void SquareStepper::predict(double width) {
  double* const gains = main_.gains();
  if (steps() > 0) last_.extrapolate(width / mesh_.width(mesh_.intervals() - 1), weights_, gains);
  if (steps() == 0) std::fill_n(gains, rows_.size(), 0.0);
  for (std::size_t j = 0; j < magnitudes_.size(); ++j) {
    const double start = main_.start()[j];
    // A prediction may be far too large.
    magnitudes_[j] = std::max(std::abs(start), std::abs(start + gains[j * n_ + n_ / 2]));
  }
  setWeights();
}

void SquareStepper::setWeights() {
  for (std::size_t j = 0; j < weights_.size(); ++j) weights_[j] = 1 / (magnitudes_[j] + floors_[j]);
}

bool SquareStepper::isLookDue(double width) const {
  return steps() == 0 || unseen_ + 1 >= Watch::stepsPerSample || width > Watch::longStep * problem_.span() ||
         time() + width >= problem_.end;
}

/// Takes the derivatives in the middle of the prediction, and the factors, as far as they are needed.
bool SquareStepper::prepare(double end) {
  const double width = end - time();
  Work& work = context_.meter.work;
  isFresh_ = isStale_ || isLookDue(width);
  if (isFresh_) {
    const Stopwatch watch(work.seconds.assemble);
    const std::size_t m = magnitudes_.size();
    const std::size_t middle = n_ / 2;
    if (steps() > 0) mix(main_.rule().slopes, main_.gains(), problem_.size(), rows_.data(), 1 / width);
    for (std::size_t j = 0; j < m && steps() > 0; ++j) {
      point_[j] = main_.start()[j] + main_.gains()[j * n_ + middle];
      point_[m + j] = rows_[j * n_ + middle];
    }
    if (!frozen_.take(time() + main_.rule().places[middle] * width, point_.data(), &point_[m])) return false;
  }
  frozen_.weigh(width, magnitudes_, floors_);
  if (!isFresh_ && std::abs(width - factoredFor_) <= keptRate * width) return true;
  ++work.factorisations;
  factoredFor_ = width;
  referenceIsFactored_ = false;
  return main_.factor(frozen_);
}

/// That of an algebraic unknown at the start of the step shows a layer before the first node.
double SquareStepper::jumpOf(int unknown) const {
  return std::abs(series_.atStart(unknown) - main_.start()[unknown]);
}

double SquareStepper::localError(double end) {
  series_.fit(main_.rule(), main_.gains(), main_.start().data());
  for (int j = 0; j < problem_.size(); ++j) magnitudes_[j] = series_.leastMagnitude(j);
  setWeights();
  double error = 0;
  defect_ = 0;
  for (int j = 0; j < problem_.size(); ++j) {
    // Above index 1 the jump is mostly the error of the last step, and counts only in the estimate.
    const double gap = index_ > 1 ? 0 : jumpOf(j);
    // A shorter step would only raise the noise.
    error = worst(error, (std::max(series_.tail(j, index_), gap) - noise_[j]) * weights_[j]);
    defect_ = worst(defect_, std::abs(main_.residual()[j * n_]) * frozen_.weights()[j]);
  }
  error = worst(error, defect_ / defectPerError);
  if (!(error <= allowance() * stepping_.tolerance)) return error;
  if (between_.crossesPole(series_, time(), end, main_.start(), magnitudes_, frozen_)) return infinity;
  if (index_ > 1 && end == problem_.end)
    error = std::max(error, allowance() * between_.bendAtEnd(series_, time(), end, frozen_));
  const Between::Step step{series_, time(), end, frozen_, weights_, stepping_.tolerance};
  if (haveTermsRisen())
    error = std::max(error, firstNode * between_.faintAt(std::nextafter(time(), end), step));
  return std::max(error, allowance() * between_.pulse(step));
}

/// The start of the step may then still have the small ones.
bool SquareStepper::haveTermsRisen() const {
  const auto keeps = [](double before, double now) { return before < collapse * now; };
  return !std::equal(lastWeights_.begin(), lastWeights_.end(), frozen_.weights().begin(),
                     frozen_.weights().end(), keeps);
}

bool SquareStepper::followReference(double end) {
  if (!context_.options.globalEstimate) return true;
  reference_.place(time(), end);
  if (!referenceIsFactored_ && !reference_.factor(frozen_)) return false;
  referenceIsFactored_ = true;
  mix(main_.rule().continuous, main_.gains(), problem_.size(), rows_.data());
  mix(reference_.rule().values, rows_.data(), problem_.size(), reference_.gains());
  // Above index 1 the distance is mostly that of the multipliers, which is not passed on.
  const double goal = std::max(referenceFraction * stepping_.goal,
                               index_ > 1 ? 0 : drift_ / (partsPerStep * steps() + leastParts));
  const Stages::Iteration iteration = reference_.iterate(
      frozen_, graded_, {goal, relativeNoise_, index_, std::max(iteration_.rate, epsilon)});
  context_.meter.work.iterations += iteration.count;
  if (iteration.converged) compare();
  return iteration.converged;
}

void SquareStepper::compare() {
  const double* const gains = reference_.gains();
  mix(reference_.rule().values, series_.row(0), problem_.size(), rows_.data());
  for (std::size_t j = 0; j < errors_.size(); ++j) {
    const double start = reference_.start()[j];
    for (std::size_t i = j * n_; i < (j + 1) * n_; ++i) rows_[i] = (start - rows_[i]) + gains[i];
  }
  difference_.fit(reference_.rule(), rows_.data(), nullptr);
  const double margin = index_ > 1 ? highIndexMargin : lowIndexMargin;
  drift_ = 0;
  for (int j = 0; j < problem_.size(); ++j) {
    const double distance = difference_.magnitude(j);
    drift_ = std::max(drift_, distance * weights_[j]);
    errors_[j] = worst(
        errors_[j], (margin * distance + epsilon * magnitudes_[j]) / (magnitudes_[j] + toleranceFloors_[j]));
  }
}

bool SquareStepper::accept(double end) {
  const double begin = time();
  const bool looks = isLookDue(end - begin);
  unseen_ = looks ? 0 : unseen_ + 1;
  if (looks && context_.options.checks && !lookout_.see(frozen_, {begin, end, space_->degree()}, magnitudes_))
    return false;
  if (!stepping_.keepsAll) {
    coefficients_.clear();
    mesh_.points = {begin};
  }
  ++steps_;
  lastWeights_ = frozen_.weights();
  series_.append(main_.start().data(), main_.gains(), coefficients_);
  mesh_.points.push_back(end);
  squares_ += defect_ * defect_;
  for (int j = 0; j < problem_.size(); ++j) {
    peaks_[j] = std::max(peaks_[j], magnitudes_[j]);
    errors_[j] = worst(errors_[j], jumpOf(j) / (magnitudes_[j] + toleranceFloors_[j]));
    largestNoise_ = std::max(largestNoise_, noise_[j] / (magnitudes_[j] + toleranceFloors_[j]));
    if (!context_.options.globalEstimate)
      errors_[j] = std::max(errors_[j], series_.tail(j, index_) * weights_[j]);
  }
  if (steps() == nextFloors_) {
    nextFloors_ = std::min(floorGrowth * steps(), steps() + floorSpacing);
    takeFloors(begin, end, &coefficients_[coefficients_.size() - space_->columns()]);
  }
  main_.advance();
  reference_.advance();
  last_.swap(series_);
  return true;
}

Attempt SquareStepper::attempt() const {
  Attempt attempt;
  attempt.x.emplace(space_, std::make_shared<Mesh>(mesh_), Range{0, mesh_.intervals()});
  std::copy(coefficients_.begin(), coefficients_.end(), attempt.x->on(0));
  attempt.errors = errors_;
  attempt.residual = std::sqrt(squares_);
  return attempt;
}

}  // namespace LSCM::Details
