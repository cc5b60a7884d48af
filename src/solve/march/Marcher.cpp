#include "solve/march/Marcher.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "solve/adapt/Estimate.hpp"

namespace LSCM::Details {

Marcher::Marcher(const Context& context, const Pace& pace)
    : context_(context),
      pace_(pace),
      mayExtend_(context.mayExtend()),
      floors_(context.floors()),
      stops_(context.problem.breakpoints),
      main_(context, pace.degree),
      time_(context.problem.begin),
      width_((context.problem.end - time_) / (context.problem.looksLinear ? 1 : 16)),
      errors_(context.problem.size()) {
  stops_.push_back(context.problem.end);
  const auto lowerFloors = [&pace](Track& track) {
    for (double& floor : track.discretisation().collocation().weighting().floors) floor *= pace.floorFactor;
  };
  lowerFloors(main_);
  if (!pace.compares) return;
  plainOptions_ = context.options.plain();
  plainOptions_.backend = context.options.backend;
  plain_.emplace(context.with(plainOptions_));
  lowerFloors(richer_.emplace(*plain_, pace.degree + enrichment));
}

double Marcher::endFor(double width) const {
  const double stop = *std::upper_bound(stops_.begin(), stops_.end(), time_);
  const double room = stop - time_;
  return room <= 1.05 * width ? stop : time_ + (room < 3 * width ? room / std::ceil(room / width) : width);
}

Outcome Marcher::attempt(double end, const TimeFunction& guess, const std::optional<Step>& source,
                         int patience) {
  // Far into a sensitive problem the prior says so little that a step would rather move to another solution
  // than resolve this one. An anchor stops that; it is kept as weak as it can be, since it also holds on to
  // errors.
  for (;;) {
    source ? main_.place(time_, end, *source) : main_.place(time_, end, guess);
    main_.anchor(anchor_);
    Outcome outcome = main_.solve(pace_.precision, 0.03 * pace_.tolerance, patience);
    if (!outcome.converged) return outcome;
    try {
      error_ = localErrors(main_.discretisation(), main_.x(), pace_.index, pace_.precision)[0];
    } catch (const std::domain_error& error) {
      // The last correction is not tried first, and may leave the model's domain.
      if (context_.problem.isLinear()) throw;
      return {false, 0, error.what()};
    }
    error_.floor = std::max(error_.floor, noise_);
    const double allowed = 100 * std::max({pace_.tolerance, error_.size(), 1e3 * error_.floor});
    if (pace_.mesh || main_.leftMove() <= allowed || error_.ratio(pace_.tolerance) > 2) return outcome;
    if (anchor_ >= 1e-2) return {false, 0, "The solution does not continue."};
    anchor_ = std::max(1e-7, 30 * anchor_);
  }
}

bool Marcher::proposeGiven(const TimeFunction& guess) {
  const Outcome outcome = attempt(pace_.mesh->points[steps_ + 1], guess, main_.pending(), 25);
  obstacle_ = outcome.reason;
  singular_ = outcome.singular;
  if (outcome.converged) solveRicher();
  return outcome.converged;
}

bool Marcher::propose(const TimeFunction& guess, double width) {
  if (pace_.mesh) return proposeGiven(guess);
  if (width > 0) width_ = width;
  const bool first = !main_.pending();
  const double shortest =
      std::max(200 * epsilon * std::abs(time_), 1e-24 * (context_.problem.end - context_.problem.begin));
  const double order = std::max(2, pace_.degree - pace_.index + 2);
  std::optional<Step> source = main_.pending();
  int failures = 0;
  int rejections = 0;
  int doublings = 0;
  double rejectedResidual = infinity;
  while (width_ >= shortest &&
         !(first && (failures > 8 || rejections > (context_.problem.large ? 12 : 60)))) {
    width_ = std::min(width_, pace_.longestStep);
    const double end = endFor(width_);
    const double taken = end - time_;
    const bool clipped = std::binary_search(stops_.begin(), stops_.end(), end);
    // At the start and after a jump the guess can be far off, however short the step.
    const Outcome outcome = attempt(end, guess, source,
                                    first          ? (failures < 2 ? 12 : 25)
                                    : failures < 3 ? 6
                                                   : 25);
    if (!outcome.converged) {
      obstacle_ = outcome.reason;
      singular_ = outcome.singular;
      ++failures;
      source = main_.pending();
      width_ = taken / (first ? 8 : failures < 3 ? 2 : 4);
      continue;
    }
    if (error_.size() < 1e-2) source = main_.current();

    // The tail shows only about a thirtieth of the rounding errors.
    if (error_.isNoisy(context_.options.relativeTolerance / 100)) {
      if (mayExtend_ && pace_.precision == Precision::Working) {
        pace_.precision = Precision::Extended;
        noise_ = 0;
        continue;
      }
      if (rejections == 0 && failures == 0 && !clipped && ++doublings < 20) {
        width_ = std::max(width_, taken) * (doublings < 3 ? 1.2 : 1.5);
        continue;
      }
    }

    const double ratio = error_.ratio(pace_.tolerance);
    if (ratio <= 2) {
      // If the error rose since the last step by more than the length explains, it will rise again.
      const double level = std::pow(std::max(ratio, 1e-30), 1 / order) / taken;
      const bool telling = ratio > 1e-3 && error_.residual > 4 * error_.floor;
      const double trend = lastLevel_ > 0 && telling ? std::clamp(lastLevel_ / level, 0.6, 1.0) : 1;
      lastLevel_ = telling ? level : 0;
      // At the floor the error of the discretisation is hidden, and only a longer step can show it.
      const double least = error_.residual <= error_.floor ? 1.2 * taken : 0;
      const double next = std::min(std::max(0.88 * trend / level, least), taken * (failures > 0     ? 1
                                                                                   : rejections > 0 ? 1.3
                                                                                                    : 2.5));
      width_ = clipped && next > taken ? std::max(next, width_) : next;
      solveRicher();
      return true;
    }

    obstacle_ = "No step is accurate enough.";
    singular_ = false;
    if (++rejections >= 2 || error_.edgy || error_.size() > 1e-5) {
      const std::optional<double> jump = findJump(main_.discretisation().collocation(), main_.x(), 0);
      if (jump && *jump > time_ && *jump < end) {
        stops_.insert(std::upper_bound(stops_.begin(), stops_.end(), *jump), *jump);
        source = main_.pending();
        continue;
      }
    }
    // A small residual that a shorter step did not lower is the model's own rounding error.
    if (error_.residual > 0.8 * rejectedResidual && error_.residual < 1e-11) {
      noise_ = 2 * error_.residual;
      width_ = 2 * taken;
      rejectedResidual = infinity;
      continue;
    }
    rejectedResidual = error_.residual;
    width_ = taken * std::clamp(0.85 * std::pow(ratio, -1 / order), error_.size() > 1e-2 ? 0.1 : 0.2, 0.75);
    if (rejections >= 3) width_ = std::min(width_, taken / 3);
  }
  return false;
}

void Marcher::solveRicher() {
  if (!richer_ || richerFailed_) return;
  richer_->place(main_);
  richer_->anchor(anchor_);
  if (richer_->solve(pace_.precision, 1e-2 * std::min(pace_.tolerance, error_.size()), 12).converged) return;
  // The tracks may have drifted too far apart for one to start the other.
  const Step step = main_.current();
  if (richer_->pending()) richer_->place(step.begin, step.end, *richer_->pending());
  richerFailed_ =
      !richer_->pending() || !richer_->solve(pace_.precision, 1e-2 * pace_.tolerance, 25).converged;
}

std::vector<double> Marcher::proposalErrors() {
  const bool compared = richer_ && !richerFailed_;
  std::vector<double> errors(errors_.size(), compared ? 0 : error_.size());
  if (compared)
    compareInterval(*space(), main_.x().on(0), *richer_->space(), richer_->x().on(0), floors_, errors);
  return errors;
}

void Marcher::compare(const std::optional<Step>& step, const std::optional<Step>& better) {
  if (step && better)
    compareInterval(*space(), step->coefficients.data(), *richer_->space(), better->coefficients.data(),
                    floors_, errors_);
}

std::optional<Step> Marcher::accept() {
  std::optional<Step> step = main_.accept();
  time_ = main_.pending()->end;
  if (richer_ && !richerFailed_) {
    compare(step, richer_->accept());
  } else {
    for (double& error : errors_) error = richerFailed_ ? infinity : std::max(error, error_.size());
  }
  ++steps_;
  if (error_.size() > 2 * pace_.tolerance) ++stepsAtFloor_;
  squares_ += error_.residual * error_.residual;
  anchor_ = anchor_ > 1e-7 ? anchor_ / 2 : 0;
  noise_ *= 0.9;
  return step;
}

std::optional<Step> Marcher::finish() {
  std::optional<Step> step = main_.takePending();
  if (richer_ && !richerFailed_) compare(step, richer_->takePending());
  return step;
}

}  // namespace LSCM::Details
