#include "solve/march/Beginning.hpp"

#include "analysis/Survey.hpp"
#include "base/Text.hpp"
#include "solve/adapt/Estimate.hpp"
#include "solve/checks/Conditioning.hpp"
#include "solve/checks/Verdicts.hpp"

namespace LSCM::Details {
namespace {

TimeFunction functionOf(const Piecewise& x) {
  Piecewise copy(std::make_shared<Space>(x.space()), std::make_shared<Mesh>(x.mesh()), x.range());
  changeDegree(x, copy);
  return [copy](double t, double* out) { valuesAt(copy, t, out); };
}

class Search {
 public:
  Search(const Context& context, const Pace& pace)
      : context_(context),
        problem_(context.problem),
        pace_(pace),
        analyser_(problem_, context.team, context.floors()) {
    if (problem_.model->isLinear()) typical_ = typicalStructure(analyser_, problem_.begin, problem_.end);
  }

  /// The guess on a short interval at the start; with `relaxed`, moved to a least-squares fit of equations
  /// and conditions.
  Piecewise nearGuess(const TimeFunction& guess, bool relaxed, double fraction) const {
    const double stop = problem_.breakpoints.empty() ? problem_.end : problem_.breakpoints[0];
    const auto mesh =
        std::make_shared<Mesh>(Mesh{{problem_.begin, problem_.begin + fraction * (stop - problem_.begin)}});
    const Options options = context_.options.plain();
    const int degree = std::min(pace_.degree, pace_.index + 4);
    Piecewise x(context_.space(degree), mesh, {0, 1});
    Projector(degree).fit(guess, x);
    if (!relaxed) return x;
    Discretisation damped(context_.with(options), mesh, degree, Discretisation::Kind::Damped);
    descend(damped, x, 60);
    return x;
  }

  /// Selects conditions along x, solves with them, and repeats until the selection stays.
  std::unique_ptr<Beginning> from(const Piecewise& start) {
    if (!look(start, 1e-13, {})) throw irregularAt(problem_.begin);
    std::unique_ptr<Beginning> beginning;
    for (int round = 0; round < 4; ++round) {
      const Selection used = selection_;
      const Piecewise& x = beginning ? beginning->marcher.proposal() : start;
      Pace pace = pace_;
      pace.index = structure_->index();
      pace.degree = context_.degreeFor(pace.index);
      pace.compares |= !used.surplus.empty();
      auto next = std::make_unique<Beginning>(context_, conditioned(problem_, used, x, context_.team), pace);
      if (!next->marcher.propose(functionOf(x), beginning ? beginning->width() : 0))
        throw noFirstStep(next->marcher.obstacle());
      beginning = std::move(next);
      if (!look(beginning->marcher.proposal(), beginning->marcher.proposalResidual(), used.active))
        throw irregularAt(problem_.begin);
      if (selection_.isLike(used)) break;
    }
    beginning->structure = structure_;
    beginning->selection = selection_;
    reportStructure(context_.report, *structure_, problem_.begin);
    const Piecewise& x = beginning->marcher.proposal();
    if (auto failure = unmetCondition(beginning->context, x, beginning->marcher.proposalResidual()))
      throw Failure(*failure);
    if (auto failure = contradiction(context_, selection_, x, beginning->marcher.proposalErrors()))
      throw Failure(*failure);
    if (contradiction(context_, selection_, x)) confirm(*beginning);
    return beginning;
  }

  /// A surplus condition is missed by no more than the error. Throws if a first step as accurate as can be
  /// misses it too.
  void confirm(Beginning& beginning) const {
    const Precision precision = context_.mayExtend() ? Precision::Extended : pace_.precision;
    const int index = structure_->index();
    Marcher sharper(beginning.context,
                    {index, context_.degreeFor(index) + enrichment, 1e-5 * pace_.tolerance, precision, true});
    if (!sharper.propose(beginning.asGuess(), beginning.width())) return;
    if (auto failure = contradiction(context_, selection_, sharper.proposal(), sharper.proposalErrors()))
      throw Failure(*failure);
  }

  static Failure noFirstStep(const std::string& obstacle) {
    return {Status::NotConverged, concat("No first step converges from the guess. ", obstacle,
                                         " Check that the conditions are consistent and admit a real "
                                         "solution, and give a guess nearer to it.")};
  }

 private:
  /// Sets the structure and the selection along x. Returns false if the linearisation is not regular.
  bool look(const Piecewise& x, double error, const std::vector<int>& preferred) {
    analyser_.follow(x, 100 * error);
    const double t = problem_.begin;
    const std::optional<Structure> inside = typical_ ? typical_ : analyser_.at(t + 0.45 * x.mesh().width(0));
    if (!inside || !inside->regular) return false;
    structure_ = analyser_.at(t, *inside);
    if (!structure_ || !structure_->isLike(*inside)) return false;
    ConditionRows rows(problem_.conditions, context_.team);
    try {
      rows.read(x);
    } catch (const std::domain_error&) {
      return false;
    }
    selection_ = selectConditions(problem_, rows, localFamily(*structure_, t), preferred);
    return true;
  }

  const Context& context_;
  const ProblemData& problem_;
  Pace pace_;
  Analyser analyser_;
  std::optional<Structure> typical_;
  std::optional<Structure> structure_;
  Selection selection_;
};

}  // namespace

TimeFunction Beginning::asGuess() { return functionOf(marcher.proposal()); }

std::unique_ptr<Beginning> begin(const Context& context, const TimeFunction& guess, const Pace& pace) {
  if (!context.options.checks) {
    auto beginning = std::make_unique<Beginning>(context, context.problem, pace);
    if (!beginning->marcher.propose(guess)) {
      const std::string& obstacle = beginning->marcher.obstacle();
      throw beginning->marcher.wasSingular() ? Failure{Status::Singular, obstacle}
                                             : Search::noFirstStep(obstacle);
    }
    return beginning;
  }
  // The guess may lie where the linearisation is singular, or on a branch that a surplus condition rules out.
  // A fit of all conditions at once then gives a better start. Of the failures, the most telling one is
  // reported.
  Search search(context, pace);
  std::optional<Failure> verdict;
  const auto weight = [](Status status) {
    return status == Status::Inconsistent ? 2 : status == Status::NotConverged ? 1 : 0;
  };
  for (const auto& [relaxed, fraction] :
       {std::pair(false, 1.0 / 16), std::pair(true, 1.0 / 16), std::pair(true, 1e-4)}) {
    try {
      return search.from(search.nearGuess(guess, relaxed, fraction));
    } catch (const Failure& failure) {
      if (!verdict || weight(failure.status) > weight(verdict->status)) verdict = failure;
    }
    if (context.problem.isLinear()) break;
  }
  if (verdict->status == Status::Singular)
    explainGuess(context.problem, search.nearGuess(guess, false, 1.0 / 16), *verdict);
  throw Failure(*verdict);
}

}  // namespace LSCM::Details
