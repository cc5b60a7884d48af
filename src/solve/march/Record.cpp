#include "solve/march/Record.hpp"

#include <algorithm>

#include "base/Stopwatch.hpp"
#include "solve/SolutionData.hpp"

namespace LSCM::Details {
namespace {

constexpr int stepsPerSighting = 8;

}  // namespace

Record::Record(const Context& context, std::shared_ptr<const Space> space,
               const std::optional<Structure>& structure, double error, bool observed)
    : context_(context), space_(std::move(space)), error_(error), observed_(observed) {
  if (!structure) return;
  analyser_.emplace(context.problem, context.team, context.floors());
  sighting_ = {context.problem.begin, *structure};
}

Piecewise Record::join(const Steps::const_iterator& first, const Steps::const_iterator& end) const {
  const auto mesh = std::make_shared<Mesh>(Mesh{{first->begin}});
  for (auto step = first; step != end; ++step) mesh->points.push_back(step->end);
  Piecewise x(space_, mesh, {0, mesh->intervals()});
  double* next = x.on(0);
  for (auto step = first; step != end; ++step)
    next = std::copy(step->coefficients.begin(), step->coefficients.end(), next);
  return x;
}

void Record::watch() {
  if (!analyser_ || unwatched_ == 0) return;
  const Piecewise recent = join(kept_.end() - std::min(length(kept_), unwatched_ + 1), kept_.end());
  unwatched_ = 0;
  analyser_->follow(recent, error_);
  const Step& last = kept_.back();
  const double t = last.begin + (last.end == context_.problem.end ? 0.97 : 0.53) * (last.end - last.begin);
  const std::optional<Structure> structure = analyser_->at(t, sighting_->structure);
  const Sighting now{t, structure.value_or(sighting_->structure)};
  if (structure) growth_.see(*structure, *space_, last, context_);
  if (!context_.problem.model->isLinear()) singularAt_ = singularBetween(*analyser_, *sighting_, now);
  sighting_ = now;
}

bool Record::add(Step step) {
  kept_.push_back(std::move(step));
  Report& report = context_.report;
  report.intervals = static_cast<int>(++steps_);
  report.reached = kept_.back().end;
  const bool isLong =
      40 * (kept_.back().end - kept_.back().begin) > context_.problem.end - context_.problem.begin;
  if (++unwatched_ == stepsPerSighting || isLong) watch();
  if (observed_ && !singularAt_) {
    if (length(kept_) > stepsPerSighting + 1) kept_.pop_front();
    double observing = 0;
    {
      const Stopwatch watch(observing);
      Report own = report;
      own.status = Status::Solved;
      own.message = "This is one step of a run that has not been judged yet.";
      stopped_ = !context_.monitor->step(makeSolution(
          {context_.problem, context_.options, context_.team, own}, join(kept_.end() - 1, kept_.end())));
    }
    report.seconds.total -= observing;
  }
  return !stopped_ && !singularAt_;
}

void Record::close() {
  if (!singularAt_) watch();
}

std::optional<Piecewise> Record::function() const {
  const double limit = singularAt_.value_or(infinity);
  const auto end =
      std::find_if(kept_.begin(), kept_.end(), [limit](const Step& step) { return step.begin >= limit; });
  if (end == kept_.begin()) return std::nullopt;
  Piecewise x = join(observed_ ? end - 1 : kept_.begin(), end);
  if (x.mesh().end() <= limit) return x;

  const auto mesh = std::make_shared<Mesh>(x.mesh());
  mesh->points.back() = limit;
  Piecewise cut(space_, mesh, {mesh->intervals() - 1, 1});
  Projector(space_->degree()).fit([&x](double t, double* out) { valuesAt(x, t, out); }, cut);
  Piecewise result(space_, mesh, x.range());
  std::copy_n(cut.on(cut.range().first), space_->columns(),
              std::copy(x.on(0), x.on(cut.range().first), result.on(0)));
  return result;
}

}  // namespace LSCM::Details
