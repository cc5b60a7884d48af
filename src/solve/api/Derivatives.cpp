// The calls of Solver that differentiate a solution.

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "LSCM_Solver.hpp"
#include "base/Access.hpp"
#include "base/Noise.hpp"
#include "base/Stopwatch.hpp"
#include "base/Text.hpp"
#include "base/Timer.hpp"
#include "discrete/Transfer.hpp"
#include "problem/HostSystem.hpp"
#include "solve/api/Exclusion.hpp"
#include "solve/api/Provenance.hpp"
#include "solve/api/SolverData.hpp"
#include "solve/derivative/Objective.hpp"
#include "solve/derivative/Passes.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/shifted/History.hpp"

namespace LSCM {

using namespace Details;

namespace {

const Provenance& originOf(const Solution& solution) {
  const SolutionData& data = *Access::data(solution);
  if (!data.origin || data.origin->stated.parametric->count() == 0)
    throw std::invalid_argument("The problem of this solution has no parameters.");
  if (data.primal) throw std::invalid_argument("This solution is a derivative itself.");
  return *data.origin;
}

/// One differentiation of a solution.
class Inquiry {
 public:
  Inquiry(const SolverData& solver, const Solution& solution, const Monitor& monitor)
      : solution_(solution),
        origin_(originOf(solution)),
        lifted_(*origin_.lifted),
        stated_(changed(origin_.stated)),
        meter_(peersFor(stated_, solver.team), solver.options.mostSeconds,
               [&](const Work& /*work*/) {
                 if (monitor.progress) monitor.progress(solution.report());
               }),
        lock_(excludeThreads(stated_, solver.options, meter_.peers().size())),
        subject_(stated_, lifted_.report, lifted_.turns, optionsOf(solver), solver.team.alone(), meter_) {
    const Interval interval = statedInterval(stated_);
    if ((stated_.backward ? lifted_.mesh().end() : lifted_.mesh().begin()) != interval.begin)
      throw std::invalid_argument("Derivatives need the whole solution, but a Monitor has taken its steps.");
  }

  const Subject& subject() const { return subject_; }

  /// The report is that of the solution, as far as the derivatives do not change it.
  Report pursue(const Quest& quest) {
    const Timer timer("LSCM: differentiate");
    Report report = solution_.report();
    Attempt attempt;
    {
      const Stopwatch watch(report.seconds.total);
      attempt = takePasses(subject_, wholeSolution(), quest);
    }
    isFound_ = attempt.largestError.has_value();
    if (report.status == Status::Solved || attempt.verdict.status != Status::Solved) {
      const bool isWorse =
          attempt.verdict.status != Status::Solved || attempt.largestError > report.errorEstimate;
      report.status = attempt.verdict.status;
      if (isWorse) report.message = attempt.verdict.message;
    }
    if (isFound_) report.errorEstimate = std::max(report.errorEstimate, attempt.largestError);
    report.warnings.insert(report.warnings.end(), attempt.findings.warnings.begin(),
                           attempt.findings.warnings.end());
    report.factorisations += meter_.work.factorisations;
    return report;
  }

  bool isFound() const { return isFound_; }

  /// `errors` are those of the own unknowns.
  Solution derivative(const std::vector<Segment>& segments, const Tangents& tangents, int direction,
                      const std::vector<double>& errors, const Report& report) const {
    SolutionData data = lifted_;
    data.meshList = std::make_shared<SolutionData::List>();
    data.bounds.clear();
    data.origin = Access::data(solution_)->origin;
    data.primal = Access::data(solution_);
    data.report = report;
    if (!report.errorEstimates.empty()) data.report.errorEstimates = subject_.share->gather(errors.data());
    setFunction(data, tangents, direction);
    setConstants(data, segments, tangents, direction);
    if (!stated_.host) keepUnknowns(data, stated_.size());
    return Access::make<Solution>(std::make_shared<const SolutionData>(std::move(data)));
  }

 private:
  /// An application's model is told its parameters even where they are its own.
  static ProblemData changed(ProblemData stated) {
    parametricOf(stated).isChanged = true;
    return stated;
  }

  Options optionsOf(const SolverData& solver) const {
    Options options = optionsFor(posed(stated_, false), stated_.size(), solver.options).withDefaultScheme();
    if (options.mostBytes) options.budget.emplace(meter_.peers().alone(), options.mostBytes);
    return options;
  }

  Piecewise wholeSolution() const {
    if (lifted_.history)
      return subject_.isSparse ? lifted_.history->partOf(*subject_.share) : lifted_.history->asPiecewise();
    return gathered(*lifted_.function, lifted_.team);
  }

  void setFunction(SolutionData& data, const Tangents& tangents, int direction) const {
    std::vector<Piecewise> parts;
    parts.reserve(tangents.parts.size());
    for (const Tangents::Part& part : tangents.parts) parts.push_back(part.columns[direction]);
    const auto whole = std::make_shared<Piecewise>(joinedSegments(std::move(parts)));
    data.function = whole;
    data.history = nullptr;
    if (!subject_.isSparse || !stated_.host) return;
    const History own(subject_.share, *whole);
    data.history =
        std::make_shared<History>(lifted_.history->isWhole() && !own.isWhole() ? own.gathered() : own);
    data.function = nullptr;
  }

  void setConstants(SolutionData& data, const std::vector<Segment>& segments, const Tangents& tangents,
                    int direction) const {
    const int count = length(subject_.parameters);
    const Segment& last = segments.back();
    Local end = tangents.parts.back().at(last.finish(), direction);
    end.add(tangents.delays[direction], motionOf(last.x, last.finish(), subject_.constants()));
    data.constants.clear();
    for (int k = 0; k < count + subject_.problem.integrals; ++k) {
      const int place = liftedPlace(stated_, stated_.size() + k);
      data.constants.push_back(place < 0 ? end.constants[k] : end.value[place]);
    }
    data.discrete = {};
    for (int i = 0; i < length(segments); ++i) {
      const int s = stated_.backward ? length(segments) - 1 - i : i;
      data.discrete.times.push_back(segments[s].x.mesh().begin());
      std::vector<double>& row = data.discrete.rows.emplace_back();
      for (int k = count; k < subject_.constants(); ++k)
        row.push_back(tangents.parts[s].constants(direction, k));
    }
  }

  const Solution& solution_;
  const Provenance& origin_;
  const SolutionData& lifted_;
  ProblemData stated_;
  Meter meter_;
  std::unique_lock<std::recursive_mutex> lock_;
  Subject subject_;
  bool isFound_ = false;
};

}  // namespace

Sensitivities Solver::sensitivities(const Solution& solution, const std::vector<std::string>& parameters,
                                    const Monitor& monitor) const {
  const Parametric& parametric = *originOf(solution).stated.parametric;
  Quest quest;
  for (const std::string& name : parameters) {
    const int place = parametric.placeOf(name);
    if (parametric.isFree(place))
      throw std::invalid_argument(
          concat("The parameter ", name, " is free, so nothing can be differentiated by it."));
    quest.directions.emplace_back(parametric.count())[place] = 1;
    quest.sizes.push_back(std::abs(parametric.parameters[place].value));
  }
  if (!isUsable(solution.status()) || parameters.empty()) return {solution.report(), {}};
  Inquiry inquiry(*data_, solution, monitor);
  std::vector<std::vector<double>> errors;
  std::vector<std::vector<double>> keptErrors;
  std::vector<Segment> segments;
  Tangents tangents;
  std::vector<std::string> faint;
  quest.measure = [&](const Pass& pass) {
    errors = pass.yardstick.distanceTo(pass.lowTangents());
    double error = 0;
    for (const std::vector<double>& own : errors) error = worst(error, largest(own));
    return inquiry.subject().share->team().max(error);
  };
  quest.keep = [&](const Pass& pass) {
    keptErrors = errors;
    faint.clear();
    // The tolerance is relative to x / p, which leaves few digits to derivatives far below that.
    for (int k = 0; k < length(parameters); ++k) {
      const double effect = pass.yardstick.effectOf(k + 1) * quest.sizes[k];
      const double error = inquiry.subject().share->team().max(largest(errors[k]));
      if (effect > 0 && error > std::sqrt(inquiry.subject().options.relativeTolerance) * effect)
        faint.push_back(parameters[k]);
    }
    segments = pass.high.segments();
    tangents = pass.tangents;
  };
  Sensitivities result{inquiry.pursue(quest), {}};
  if (!faint.empty()) {
    result.report.warnings.push_back(
        concat("The derivatives by ", join(faint),
               " have few right digits or none, since a change of the parameter by its own size "
               "hardly moves the solution. Tighten the tolerance, or set a tiny parameter to 0."));
  }
  for (int k = 0; k < length(parameters) && inquiry.isFound(); ++k)
    result.derivatives.push_back(inquiry.derivative(segments, tangents, k + 1, keptErrors[k], result.report));
  return result;
}

Gradient Solver::gradient(const Solution& solution, const std::string& name, const Monitor& monitor) const {
  const ProblemData& stated = originOf(solution).stated;
  const Objective objective(stated, name);
  if (!isUsable(solution.status())) return {solution.report(), std::nan(""), {}};
  Inquiry inquiry(*data_, solution, monitor);
  const Subject& subject = inquiry.subject();
  Gradient result;
  result.value = objective.isConstant() ? solution.parameter(name)
                                        : solution.values(name, {*solution.report().reached})[0];
  // The error of the adjoint is that of the sensitivities, weighted. Those in one random direction show where
  // it arises.
  Quest quest{{subject.parameters}, {1}, nullptr, nullptr};
  for (int k = 0; k < length(subject.parameters); ++k)
    quest.directions[0][k] = stated.parametric->isFree(k) ? 0 : noise(k) * naturalSize(subject.parameters[k]);
  std::vector<double> found;
  quest.measure = [&](const Pass& pass) {
    const auto gradientOf = [&](Sweep& sweep) {
      return sweep.backward(objective.seed(subject, sweep.segments().back(), sweep.step()));
    };
    found = gradientOf(pass.high);
    return objective.errorOf(subject, result.value, found, gradientOf(pass.low));
  };
  quest.keep = [&](const Pass& /*pass*/) { result.derivatives = found; };
  result.report = inquiry.pursue(quest);
  if (!inquiry.isFound()) result.derivatives.clear();
  return result;
}

}  // namespace LSCM
