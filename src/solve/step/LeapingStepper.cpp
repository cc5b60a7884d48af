// The part of a Stepper that passes a point which no step resolves.

#include <cmath>

#include "solve/step/Stepper.hpp"

namespace LSCM::Details {
namespace {

/// A leap spans so many of the shortest steps, and its step beyond takes at most so many trials. An unknown
/// that changes by more than this fraction has jumped to another branch.
constexpr double leapSteps = 100;
constexpr int mostLeapTrials = 12;
constexpr double mostLeap = 1e-2;
/// The differentiated unknowns must not be about to blow up.
constexpr double mostLeapDrift = 1e-6;

}  // namespace

/// An algebraic unknown may have an infinite slope, as a cube root does, or jump at a hidden switch. The step
/// beyond is proposed if the differentiated unknowns hardly move there. Without a switch the solution has to
/// go on from nearly the same values, and what they change in the gap counts as their error.
bool Stepper::leap() {
  const double from = time();
  const double gap = leapSteps * shortestStep();
  if (stepping_.mesh || stepping_.index != 1 || from + 2 * gap >= nextStop() ||
      (leaptAt_ && from - *leaptAt_ < leapSteps * gap))
    return false;
  const int m = problem_.size();
  const State before = stateOn(*last(), last()->end);
  const auto sizeOf = [&](int j) { return run_.peaks[j] + run_.floors[j]; };
  std::vector<double> drift(m);
  State after{from + gap, before.x, {}};
  for (const int j : problem_.differentiated) {
    after.x[j] += drift[j] = gap * before.dx[j];
    if (std::abs(drift[j]) > mostLeapDrift * sizeOf(j)) return false;
  }
  const bool switches = jumpsBetween(context_, before, after);
  Snapshot now = snapshot();
  if (switches) restartAt(from, drift);
  run_.time += gap;
  run_.control.width = gap;
  bool continues = !search(nullptr, mostLeapTrials);
  if (continues) proposal().evaluate<double>(0, 0, after.x.data(), nullptr);
  for (int j = 0; j < m && !switches; ++j) {
    const double change = std::abs(after.x[j] - before.x[j]);
    continues &= change <= mostLeap * sizeOf(j);
    run_.errors[j] = worst(run_.errors[j], change / (std::abs(before.x[j]) + floors_[j]));
  }
  if (!continues) restore(std::move(now));
  if (continues && !switches) leaptAt_ = from;
  return continues;
}

}  // namespace LSCM::Details
