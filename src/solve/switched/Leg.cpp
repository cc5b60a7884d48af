#include "solve/switched/Leg.hpp"

#include <algorithm>
#include <cmath>

#include "problem/Sliding.hpp"

namespace LSCM::Details {

double sameInstant(double t, double span) {
  // A few times the shortest step of either stepper.
  constexpr double roundings = 1e3;
  return roundings * epsilon * std::max(std::abs(t), epsilon * span);
}

Leg::Leg(const Course& course, const Mode& mode, const Outset& outset, const Horizon& horizon)
    : course_(course),
      problem_(until(course.problem, horizon.end)),
      options_(course.options),
      outset_(outset),
      slides_(length(mode.slides)) {
  problem_.runLength = horizon.span;
  if (outset.width) options_.initialStep = outset.width;
  if (!outset.isStated) {
    problem_.begin = outset.t;
    problem_.conditions.clear();
    problem_.keepsInitialValues = false;
  }
  for (int j = 0; j < length(outset.x) && !(problem_.host && course.shifted); ++j) {
    if (!outset.isStated || outset.x[j] != course.guess[j])
      problem_.guesses[j] = {nullptr, nullptr, outset.x[j], true};
  }
  problem_ = sliding(std::move(problem_), course.switching, mode.slides);
  // A share lies between 0 and 1.
  if (slides_ > 0) {
    options_.absoluteTolerances.resize(course.problem.size(), options_.absoluteTolerances[0]);
    options_.absoluteTolerances.resize(problem_.size(), options_.relativeTolerance);
  }
  problem_.breakpoints = afterOutset(problem_.breakpoints, horizon);
}

std::vector<double> Leg::afterOutset(const std::vector<double>& times, const Horizon& horizon) const {
  const double clear = outset_.t + sameInstant(outset_.t, horizon.span);
  return {std::upper_bound(times.begin(), times.end(), clear), times.end()};
}

std::vector<double> Leg::withShares(std::vector<double> values, double share) const {
  if (!values.empty()) values.insert(values.end(), slides_, share);
  return values;
}

}  // namespace LSCM::Details
