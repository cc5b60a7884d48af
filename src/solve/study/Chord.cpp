#include "solve/study/Chord.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/Access.hpp"
#include "base/Difference.hpp"
#include "problem/Parametric.hpp"
#include "solve/api/Provenance.hpp"

namespace LSCM::Details {
namespace {

/// The times divide the mesh into so many runs of equal count, so they gather in layers.
constexpr int chordParts = 8;

double timeAt(Interval interval, double fraction) { return movedTime(fraction, {0, 1}, interval); }

}  // namespace

Interval intervalOf(const Solution& solution) {
  return statedInterval(Access::data(solution)->origin->stated);
}

std::vector<State> statesAt(const Solution& solution, const std::vector<double>& fractions) {
  std::vector<double> times;
  times.reserve(fractions.size());
  for (const double fraction : fractions)
    times.push_back(
        std::clamp(timeAt(intervalOf(solution), fraction), solution.mesh().front(), solution.mesh().back()));
  return solution.sample(times);
}

Chord::Chord(const Problem& problem, const Solution& from, const Solution& to,
             const std::vector<double>& scales) {
  const ProblemData& stated = *Access::data(problem);
  for (const int k : stated.parametric->free) free_.push_back(problem.parameters()[k].name);
  // An initial-value problem stays one, and only its start can fold.
  const auto isInitial = [&](const Condition& condition) {
    return std::all_of(condition.readings.begin(), condition.readings.end(), [&](const Reading& reading) {
      return reading.time == problem.interval().begin &&
             reading.unknown < stated.size() + stated.parametric->count();
    });
  };
  const std::vector<double>& mesh = to.mesh();
  if (to.report().degreesOfFreedom > length(free_) - 1 &&
      std::all_of(stated.conditions.begin(), stated.conditions.end(), isInitial)) {
    fractions_ = {0};
  } else {
    for (int i = 0; i <= chordParts; ++i) {
      const double place = 1.0 * i * (length(mesh) - 1) / chordParts;
      const auto below = static_cast<int>(place);
      const bool isFine = length(mesh) > chordParts || place == below;
      fractions_.push_back(
          fractionOf(intervalOf(to),
                     isFine ? mesh[below] : mesh[below] + (place - below) * (mesh[below + 1] - mesh[below])));
    }
  }
  const double count = std::sqrt(1.0 * length(fractions_) * stated.size());
  for (int i = 0; i < length(fractions_); ++i)
    for (int j = 0; j < stated.size(); ++j) weights_.push_back(1 / (scales[j] * count));
  for (int j = stated.size(); j < length(scales); ++j) weights_.push_back(1 / scales[j]);
  origin_ = coordinatesOf(to);
  direction_ = sum(origin_, coordinatesOf(from), -1);
  span_ = std::sqrt(std::inner_product(direction_.begin(), direction_.end(), direction_.begin(), 0.0));
  for (double& entry : direction_) entry /= span_;
}

std::vector<double> Chord::coordinatesOf(const Solution& solution) const {
  std::vector<double> all;
  for (const State& state : statesAt(solution, fractions_))
    all.insert(all.end(), state.x.begin(), state.x.end());
  for (const std::string& name : free_) all.push_back(solution.parameter(name));
  for (int i = 0; i < length(all); ++i) all[i] *= weights_[i];
  return all;
}

std::pair<double, double> Chord::placeOf(const Solution& solution) const {
  const std::vector<double> gap = sum(coordinatesOf(solution), origin_, -1);
  const double along = std::inner_product(gap.begin(), gap.end(), direction_.begin(), 0.0);
  const std::vector<double> beside = sum(gap, direction_, -along);
  return {along, std::sqrt(std::inner_product(beside.begin(), beside.end(), beside.begin(), 0.0))};
}

void Chord::constrain(Problem& problem, double distance) const {
  std::vector<ValueAt> values;
  for (const double fraction : fractions_)
    for (const std::string& name : problem.names())
      values.push_back({name, timeAt(problem.interval(), fraction)});
  for (const std::string& name : free_) values.push_back({name});
  std::vector<double> factors = direction_;
  for (int i = 0; i < length(factors); ++i) factors[i] *= weights_[i];
  problem.linearCondition(values, factors,
                          std::inner_product(direction_.begin(), direction_.end(), origin_.begin(),
                                             static_cast<long double>(distance)),
                          "the step along the branch");
}

}  // namespace LSCM::Details
