#include "solve/derivative/Objective.hpp"

#include <algorithm>
#include <cmath>

#include "base/Difference.hpp"
#include "problem/HostSystem.hpp"

namespace LSCM::Details {

Objective::Objective(const ProblemData& stated, const std::string& name) {
  const Parametric& parametric = *stated.parametric;
  const std::vector<std::string> discrete =
      stated.switching ? stated.switching->names : std::vector<std::string>();
  if (const std::optional<int> output = parametric.findOutput(name)) {
    output_.emplace(stated, *output);
  } else if (const std::optional<int> constant = parametric.find(name)) {
    isConstant_ = true;
    unknown_ = liftedPlace(stated, stated.size() + *constant);
    constant_ = unknown_ < 0 ? *constant : -1;
  } else if (const auto found = std::find(discrete.begin(), discrete.end(), name); found != discrete.end()) {
    constant_ = parametric.count() + static_cast<int>(found - discrete.begin());
  } else {
    unknown_ = findUnknown(stated.allNames(), name);
  }
}

Local Objective::seedOfOutput(const Subject& subject, const Segment& last, double step) const {
  const Share& share = *subject.share;
  const int m = subject.stated.size();
  const double t = last.finish();
  const auto inStatedUnknowns = [&](Local local) {
    for (std::vector<double>* list : {&local.value, &local.slope}) {
      *list = share.gather(list->data());
      list->resize(m);
    }
    return local;
  };
  Local state = inStatedUnknowns(stateOf(last.x, t, 0));
  state.constants = subject.parameters;
  if (subject.stated.switching) {
    for (const double value :
         last.turn != nullptr ? last.turn->discrete : subject.stated.switching->startValues())
      state.constants.push_back(value);
  }
  Local seed = output_->gradient(t, state, step);
  for (std::vector<double>* list : {&seed.value, &seed.slope}) {
    list->resize(share.total());
    *list = share.pick(list->data());
  }
  for (const int k : subject.stated.parametric->free)
    seed.value[liftedPlace(subject.stated, m + k)] = seed.constants[k];
  const bool mayMove = subject.stated.parametric->end || !subject.turns.empty();
  const auto later = [&](double by) { return std::vector{output_->at(t + by, state)}; };
  seed.time = mayMove ? slopeAtZero(later, step * last.x.mesh().width(last.x.mesh().find(t)))[0] : 0;
  return seed;
}

Local Objective::seed(const Subject& subject, const Segment& last, double step) const {
  Local seed = output_ ? seedOfOutput(subject, last, step) : Local(subject);
  if (constant_ >= 0) seed.constants[constant_] = 1;
  if (unknown_ >= 0 && subject.share->find(unknown_) >= 0) seed.value[subject.share->find(unknown_)] = 1;
  seed.time = product(seed, motionOf(last.x, last.finish(), subject.constants()), subject.share->team());
  return seed;
}

double Objective::errorOf(const Subject& subject, double value, const std::vector<double>& gradient,
                          const std::vector<double>& rougher) const {
  // The rougher one has a part of the error too.
  constexpr double margin = 1.25;
  const double size = std::abs(value) + subject.options.floorOf(std::max(unknown_, 0));
  double steepest = std::numeric_limits<double>::min();
  for (const double slope : gradient) steepest = std::max(steepest, std::abs(slope));
  double error = 0;
  for (int k = 0; k < length(gradient); ++k) {
    const double floor = subject.parameters[k] != 0 ? size / std::abs(subject.parameters[k]) : steepest;
    error = worst(error, margin * std::abs(gradient[k] - rougher[k]) / (std::abs(gradient[k]) + floor));
  }
  return error;
}

}  // namespace LSCM::Details
