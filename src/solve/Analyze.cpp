#include "solve/Analyze.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "analysis/Survey.hpp"
#include "base/Text.hpp"
#include "solve/Start.hpp"
#include "solve/checks/CheckedSolve.hpp"
#include "solve/checks/Conditioning.hpp"
#include "solve/checks/Verdicts.hpp"
#include "solve/march/Beginning.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

State stateOf(Beginning& beginning) {
  const Piecewise& x = beginning.marcher.proposal();
  State state{x.mesh().begin(), Values(x.space().unknowns()), Values(x.space().unknowns())};
  x.evaluate(0, 0.0, state.x.data(), state.dx.data());
  return state;
}

/// Moves a beginning along the freedom that the conditions leave, to the point nearest to the guess.
/// It is a projected gradient method with the step length of Barzilai and Borwein.
class Projection {
 public:
  Projection(const Context& context, const TimeFunction& guess)
      : context_(context), problem_(context.problem), target_(problem_.size()), counts_(problem_.size()) {
    guess(problem_.begin, target_.data());
    for (int j = 0; j < problem_.size(); ++j) counts_[j] = problem_.guesses[j].given ? 1 : 0;
    for (const int j : problem_.differentiated) counts_[j] = 1;
  }

  std::unique_ptr<Beginning> run(std::unique_ptr<Beginning> current, const Pace& pace) {
    Values before;
    Values gradientBefore;
    double stride = problem_.isLinear() ? 1 : 0.3;
    for (int count = 0; count < 100 && !current->selection.missing.empty() && stride > 1e-4; ++count) {
      const Values x = stateOf(*current).x;
      const ExtendedMatrix open = openDirections(*current);
      const Values gradient = project(open, difference(x, target_));
      if (dot(gradient, gradient) <= 1e-22 * (dot(x, x) + dot(target_, target_))) break;
      if (!before.empty()) {
        const Values moved = difference(x, before);
        const double curvature = dot(moved, difference(gradient, gradientBefore));
        stride = curvature > 0 ? std::min(dot(moved, moved) / curvature, 10.0) : 1;
      }
      std::unique_ptr<Beginning> next = step(*current, open, x, stride, pace);
      const Values away = difference(x, target_);
      const Values nextAway = next ? difference(stateOf(*next).x, target_) : Values();
      if (!next || dot(nextAway, nextAway) > (1 + 1e-9) * dot(away, away)) {
        before.clear();
        stride /= 4;
        continue;
      }
      before = x;
      gradientBefore = gradient;
      current = std::move(next);
    }
    return current;
  }

 private:
  static Values difference(Values a, const Values& b) {
    std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::minus<>());
    return a;
  }

  double dot(const Values& a, const Values& b) const {
    double sum = 0;
    for (int j = 0; j < problem_.size(); ++j) sum += counts_[j] * a[j] * b[j];
    return sum;
  }

  /// Orthonormal, by Gram and Schmidt done twice.
  ExtendedMatrix openDirections(const Beginning& beginning) const {
    const Dense<Uncertain> values = localFamily(*beginning.structure, 0).at[0].values;
    const Matrix& open = beginning.selection.open;
    ExtendedMatrix q(problem_.size(), open.columns());
    const auto product = [&](int a, int b) {
      Extended sum = 0;
      for (int j = 0; j < q.rows(); ++j) sum += counts_[j] * q(j, a) * q(j, b);
      return sum;
    };
    for (int c = 0; c < q.columns(); ++c) {
      for (int j = 0; j < q.rows(); ++j)
        for (int s = 0; s < open.rows(); ++s) q(j, c) += counts_[j] * values(j, s).value() * open(s, c);
      for (int earlier = 0; earlier < 2 * c; ++earlier) {
        const Extended overlap = product(earlier % c, c);
        for (int j = 0; j < q.rows(); ++j) q(j, c) -= overlap * q(j, earlier % c);
      }
      const Extended norm = std::sqrt(product(c, c));
      for (int j = 0; j < q.rows(); ++j) q(j, c) /= norm;
    }
    return q;
  }

  static Extended along(const ExtendedMatrix& q, int column, const Values& v) {
    return std::inner_product(v.begin(), v.end(), &q(0, column), Extended(0));
  }

  static Values project(const ExtendedMatrix& q, const Values& v) {
    Values result(v.size());
    for (int c = 0; c < q.columns(); ++c)
      for (int j = 0; j < q.rows(); ++j) result[j] += static_cast<double>(along(q, c, v) * q(j, c));
    return result;
  }

  std::unique_ptr<Beginning> step(Beginning& from, const ExtendedMatrix& q, const Values& x, double stride,
                                  const Pace& pace) const {
    ProblemData moved = withActive(problem_, from.selection.active);
    std::vector<Reading> readings(problem_.size());
    for (int j = 0; j < problem_.size(); ++j) readings[j] = {j, problem_.begin, false};
    for (int c = 0; c < q.columns(); ++c) {
      const Extended sum = along(q, c, x) + stride * along(q, c, difference(target_, x));
      moved.conditions.push_back(
          linearCondition("nearness to the guess", readings, Values(&q(0, c), &q(0, c) + q.rows()), sum));
    }
    auto next = std::make_unique<Beginning>(context_, std::move(moved), pace);
    if (!next->marcher.propose(from.asGuess(), from.width())) return nullptr;
    Analyser analyser(problem_, context_.team, context_.floors());
    analyser.follow(next->marcher.proposal(), 0);
    next->structure = analyser.forcedAt(problem_.begin, *from.structure);
    if (!next->structure || !next->structure->regular) return nullptr;
    ConditionRows rows(problem_.conditions, context_.team);
    rows.read(next->marcher.proposal());
    next->selection = selectConditions(problem_, rows, localFamily(*next->structure, problem_.begin),
                                       from.selection.active);
    return next;
  }

  const Context& context_;
  const ProblemData& problem_;
  Values target_;
  Values counts_;  ///< 1 for the unknowns that count in the distance
};

/// Expresses the freedom in the unknowns that the selection offers first.
void describeFreedom(const ProblemData& problem, const Structure& structure, const Team& team,
                     Analysis& analysis) {
  ProblemData bare = problem;
  bare.conditions.clear();
  const std::vector<Reading> offers =
      selectConditions(bare, ConditionRows(bare.conditions, team), localFamily(structure, problem.begin), {})
          .missing;
  const int l = structure.freedom();
  ExtendedMatrix values(problem.size(), l);
  for (int j = 0; j < problem.size(); ++j) {
    bool varies = false;
    for (int s = 0; s < l; ++s) {
      if (!structure.values(j, s).isSignificant()) continue;
      values(j, s) = structure.values(j, s).value();
      varies = true;
    }
    if (!varies) analysis.determined.push_back(problem.names[j]);
  }
  ExtendedMatrix chosen(l, l);
  for (int i = 0; i < l; ++i) {
    const int unknown = length(offers) == l ? offers[i].unknown : structure.free[i];
    analysis.prescribable.push_back(problem.names[unknown]);
    for (int s = 0; s < l; ++s) chosen(i, s) = values(unknown, s);
  }
  if (l > 0) values = values * inverse(chosen);
  for (int s = 0; s < l; ++s) analysis.freedom.emplace_back(&values(0, s), &values(0, s) + problem.size());
}

void analyzeAlone(const Context& context, const TimeFunction& guess, int index, Analysis& analysis) {
  const ProblemData& problem = context.problem;
  std::optional<double> singularAt;
  if (problem.model->isLinear()) {
    Analyser analyser(problem, context.team, context.floors());
    const Survey found = survey(analyser, problem.begin, problem.end, surveySamples(problem, 0));
    if (found.structure && !found.isRegular()) throw notRegular(true);
    if (found.structure) reportStructure(context.report, *found.structure, problem.begin);
    if (found.closeAt) warnOfCloseRank(context.report, *found.closeAt);
    singularAt = found.singularAt;
  }
  Pace pace{index, context.degreeFor(index), 1e-4 * context.options.relativeTolerance,
            context.mayExtend() ? Precision::Extended : Precision::Working, false};
  std::unique_ptr<Beginning> beginning = begin(context, guess, pace);
  pace.index = beginning->structure->index();
  pace.degree = beginning->marcher.space()->degree();
  beginning = Projection(context, guess).run(std::move(beginning), pace);
  describeFreedom(problem, *beginning->structure, context.team, analysis);
  analysis.initial = stateOf(*beginning);
  if (singularAt) throw rankChangeAt(*singularAt);

  const std::vector<Reading>& missing = beginning->selection.missing;
  context.report.status = Status::Solved;
  context.report.message =
      concat("The equations are regular. ",
             missing.empty() ? "The start needs no further condition."
                             : concat("The start leaves ", counted(length(missing), "value"),
                                      " open, such as ", describe(problem, missing), "."));
}

}  // namespace

Analysis analyze(const Context& context) {
  if (context.problem.large)
    throw std::length_error(
        concat("The analysis is dense, and ", context.problem.size(),
               " unknowns are too many. Ask for it anyway with Linear Solver = Block QR."));
  ProblemData start = context.problem;
  const auto isLater = [&start](const Condition& condition) { return !isAtStart(condition, start); };
  start.conditions.erase(std::remove_if(start.conditions.begin(), start.conditions.end(), isLater),
                         start.conditions.end());
  Options options = context.options.plain();
  options.checks = true;
  context.checkSize(1, 1, false);
  const int index = indexOf(structureAtGuess(context));
  const TimeFunction guess = guessNearStart(context);
  Analysis analysis;
  try {
    context.team.together(
        [&] { analyzeAlone(context.with(start).with(options).alone(), guess, index, analysis); });
  } catch (const Failure& failure) {
    context.report.status = failure.status;
    context.report.message = failure.message;
  }
  return analysis;
}

}  // namespace LSCM::Details
