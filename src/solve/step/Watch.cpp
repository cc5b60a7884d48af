#include "solve/step/Watch.hpp"

namespace LSCM::Details {
namespace {

/// Where a step is sampled: off its middle, where a symmetric solution may be special, or near the end of
/// the run.
constexpr double innerPlace = 0.53;
constexpr double lastPlace = 0.97;

}  // namespace

Watch::Watch(const Context& context, const Structure& structure, double error)
    : context_(context),
      error_(error),
      analyser_(context.problem, context.team),
      sighting_{context.problem.begin, structure} {}

void Watch::add(const Step& step) {
  if (!recent_.empty() && recent_.back().begin == step.begin) recent_.pop_back();
  recent_.push_back(step);
  if (++unseen_ == stepsPerSample || step.width() > longStep * context_.problem.span()) look();
}

void Watch::look() {
  if (unseen_ == 0 || singularAt_) return;
  const ProblemData& problem = context_.problem;
  const Piecewise path = joined(recent_.begin(), recent_.end());
  analyser_.follow(path, error_, context_.floors());
  const Step& last = recent_.back();
  const double t = last.begin + (last.end == problem.end ? lastPlace : innerPlace) * last.width();
  const std::optional<Structure> structure = analyser_.at(t, sighting_.structure);
  const Sighting now{t, structure.value_or(sighting_.structure)};
  if (structure) growth_.see(*structure, last, context_);
  // A linear model on a known interval has been surveyed beforehand, and more closely.
  const bool surveyed = problem.model->isLinear() && !problem.runLength;
  if (connected_ && !surveyed) singularAt_ = singularBetween(analyser_, sighting_, now);
  if (!connected_ && !now.structure.isLike(sighting_.structure)) singularAt_ = path.mesh().begin();
  if (singularAt_) return;
  sighting_ = now;
  connected_ = true;
  unseen_ = 0;
  recent_.erase(recent_.begin(), recent_.end() - 1);
}

void Watch::interrupt() {
  recent_.clear();
  unseen_ = 0;
  connected_ = false;
  singularAt_.reset();
}

void Watch::archive(Archive& archive) {
  Structure& seen = sighting_.structure;
  std::vector<Step> steps(recent_.begin(), recent_.end());
  archive(steps, sighting_.t, seen.regular, seen.ranks, seen.sign, seen.logDeterminant, connected_, unseen_,
          singularAt_, growth_);
  if (!archive.reads()) return;
  Archive::expect(!seen.ranks.empty() && (unseen_ == 0 || !steps.empty()));
  for (Step& step : steps) restoreSpace(context_, step);
  recent_.assign(steps.begin(), steps.end());
}

}  // namespace LSCM::Details
