// The parts of a Stepper for a run that a host drives: going on after a change, near a stop, or from an
// archive.

#include <algorithm>

#include "solve/step/Stepper.hpp"

namespace LSCM::Details {
namespace {

/// A step from consistent values needs no more trials than this, unless they start a fast transient.
constexpr int mostQuickTrials = 6;
/// What is left before a stop is a sliver below this fraction of the last step.
constexpr double sliver = 0.05;

}  // namespace

bool Stepper::proposeIfConsistent() {
  return !search(nullptr, mostQuickTrials) && proposalMove() <= options_.relativeTolerance;
}

void Stepper::accept() {
  beforeLast_ = last() && proposal().mesh().end() == problem_.end ? std::optional(snapshot()) : std::nullopt;
  if (referenceSolved_) compare(main_.current(), reference_.current());
  advance();
}

void Stepper::setEnd(double end, double runLength) {
  problem_.end = end;
  problem_.runLength = runLength;
}

void Stepper::restartAt(double t, const std::vector<double>& change) {
  if (watch_ && (t != last()->end || !change.empty())) watch_->interrupt();
  // An earlier restart at this time has set the values already.
  const bool moves = t != time();
  main_.restart(moves ? std::optional(t) : std::nullopt, change);
  if (hasReference()) reference_.restart(moves ? std::optional(t) : std::nullopt, change);
  run_.valuesMoved |= moves || !change.empty();
  run_.time = t;
  run_.control.optimum = 0;
  beforeLast_.reset();
}

bool Stepper::proposeWithLast() {
  const double stop = nextStop();
  if (!beforeLast_ || stop - time() >= sliver * last()->width() ||
      stop - last()->begin > stepping_.longestStep ||
      std::binary_search(stops_.begin(), stops_.end(), time()))
    return false;
  Snapshot now = snapshot();
  restore(*beforeLast_);
  run_.control.width = std::max(run_.control.width, stop - time());
  bool spans = false;
  try {
    spans = !search(nullptr, mostQuickTrials) && proposal().mesh().end() == stop;
  } catch (...) {
    restore(std::move(now));
    throw;
  }
  if (!spans) restore(std::move(now));
  return spans;
}

void Stepper::restore(Snapshot snapshot) {
  Archive::expect(length(snapshot.run.errors) == problem_.size());
  run_ = std::move(snapshot.run);
  main_.setCarry(std::move(snapshot.main));
  reference_.setCarry(std::move(snapshot.reference));
}

void Stepper::Run::archive(Archive& archive) {
  archive(time, control, anchor, valuesMoved, referenceFailed, errors, squares, steps, stepsAtFloor);
}

void Stepper::archive(Archive& archive) {
  Snapshot now = snapshot();
  bool hasEarlier = beforeLast_.has_value();
  bool watches = watch_.has_value();
  auto precision = static_cast<int>(stepping_.arithmetic.precision());
  archive(now.run, now.main, now.reference, stops_, precision, hasEarlier, watches);
  if (archive.reads()) {
    if (hasEarlier) beforeLast_ = snapshot();
    restore(std::move(now));
    Archive::expect(last() && (!hasReference() || reference_.carry().last));
    while (static_cast<int>(stepping_.arithmetic.precision()) < precision && stepping_.arithmetic.raise()) {
    }
    if (watches) watchFrom({});
  }
  if (hasEarlier) archive(beforeLast_->run, beforeLast_->main, beforeLast_->reference);
  if (watches) watch_->archive(archive);
  // A checkpoint may end here. The floors then start from those of the tolerance.
  if (archive.reads() && archive.isExhausted()) return;
  const auto passSizes = [&](Run& run) {
    archive(run.floors, run.peaks);
    Archive::expect(length(run.floors) == problem_.size());
  };
  passSizes(run_);
  if (hasEarlier) passSizes(beforeLast_->run);
}

}  // namespace LSCM::Details
