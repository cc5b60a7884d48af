#include <algorithm>
#include <stdexcept>

#include "problem/Sliding.hpp"
#include "solve/setup/Completion.hpp"
#include "solve/strategy/Repair.hpp"
#include "solve/switched/Leg.hpp"
#include "solve/verify/Verdicts.hpp"

namespace LSCM::Details {
namespace {

class DenseLeg final : public Leg {
 public:
  DenseLeg(const Course& course, const Mode& mode, const Outset& outset, const Horizon& horizon,
           Stepping stepping)
      : Leg(course, mode, outset, horizon), stepping_(std::move(stepping)) {}

  std::optional<Verdict> advance(const Horizon& horizon) override {
    try {
      if (stepper_) stepper_->setEnd(horizon.end, horizon.span);
      if (std::optional<Verdict> failure = stepper_ ? stepper_->propose() : begin()) return failure;
    } catch (const std::domain_error& error) {
      if (problem_.isLinear() && course_.switches() == 0) throw;
      return leftDomain(error.what());
    } catch (const Failure& failure) {
      return failure;
    }
    stepper_->accept();
    last_ = {*stepper_->last(), stepper_->lastOfReference(), stepper_->context().floors()};
    return std::nullopt;
  }

  std::vector<double> errors() const override { return stepper_->errors(); }
  double residual() const override { return stepper_->residual(); }
  Findings findings() const override { return findings_; }

  std::optional<double> singularAt(bool look) override {
    Watch* const watch = stepper_->watch();
    if (watch != nullptr && look) watch->look();
    return watch != nullptr ? watch->singularAt() : std::nullopt;
  }

  void describe(March& march) const override {
    march.metRounding |= stepper_->hasMetRounding();
    march.atFloor |= stepper_->isAtFloor();
    if (stepper_->leaptAt()) march.leaptAt = stepper_->leaptAt();
    if (stepper_->watch() != nullptr && !march.growth.isHidden()) march.growth = stepper_->watch()->growth();
    march.stepping.index = stepper_->stepping().index;
  }

  std::vector<double> probe() override { return residualAtEnd(*problem_.model, last_.step); }

 private:
  /// The values give way only to a constraint. Those that are `held` do not.
  void setConditions(const std::vector<double>& held) {
    problem_.initialValues = withShares(outset_.x, evenShare);
    problem_.conditions.clear();
    for (const int j : problem_.differentiated) {
      problem_.conditions.push_back(nominalValue(problem_, j, outset_.x[j]));
      problem_.conditions.back().nominal = held.empty() || held[j] == 0;
    }
  }

  std::optional<Verdict> begin() {
    const bool first = outset_.isStated;
    if (!first) setConditions({});
    problem_ = completed(problem_, options_, course_.team.alone());
    problem_.switchesAtEnds = true;
    if (first || !options_.checks || problem_.large) {
      stepping_.index = indexOf(structureAtGuess(context()), problem_);
      context().checkScheme(stepping_.index);
    }
    stepping_.degree = context().degreeFor(stepping_.index);
    const Precision wanted = stepping_.arithmetic.precision();
    stepping_.arithmetic = Arithmetic(context());
    while (stepping_.arithmetic.precision() < wanted && stepping_.arithmetic.raise()) {
    }
    stepping_.initialErrors = withShares(outset_.errors, 0);
    stepping_.peaks = withShares(stepping_.peaks, 1);
    stepping_.lag = outset_.lag;
    if (first) return start();
    setConditions(outset_.held);
    const auto isNominal = [](const Condition& condition) { return condition.nominal; };
    std::optional<Verdict> failure = start();
    if (!failure || std::all_of(problem_.conditions.begin(), problem_.conditions.end(), isNominal))
      return failure;
    // The values that an event has set contradict each other.
    setConditions({});
    return start();
  }

  std::optional<Verdict> start() {
    const std::shared_ptr<Start> found = findStart(context(), guessNearStart(context()), stepping_);
    const auto& [first, inspection] = found->verified;
    findings_ = first.findings;
    if (!first.x) return first.verdict;
    if (!inspection.selection->missing.empty())
      return underdetermined(problem_, *inspection.selection, findings_);
    findings_.warn(outset_.isStated ? problem_.warnings : std::vector<std::string>());
    stepper_ = std::move(found->stepper);
    const std::vector<double>& breaks = course_.problem.breakpoints;
    stepper_->addBreakpoints({std::lower_bound(breaks.begin(), breaks.end(), problem_.end), breaks.end()});
    return std::nullopt;
  }

  Stepping stepping_;
  std::unique_ptr<Stepper> stepper_;
  Findings findings_;
};

}  // namespace

std::unique_ptr<Leg> denseLeg(const Course& course, const Mode& mode, const Outset& outset,
                              const Horizon& horizon, const Stepping& stepping) {
  return std::make_unique<DenseLeg>(course, mode, outset, horizon, stepping);
}

}  // namespace LSCM::Details
