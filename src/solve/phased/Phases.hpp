#pragma once

#include <optional>
#include <vector>

#include "problem/Mode.hpp"
#include "solve/step/Step.hpp"
#include "solve/switched/Course.hpp"

namespace LSCM::Details {

/// A part of the interval with one mode. It lasts until the next one begins.
struct Phase {
  double begin = 0;
  Mode mode;
  /// The switch whose function is at `level` where it begins. Without one, that time is fixed.
  std::optional<int> cause;
  double level = 0;
};
using Phases = std::vector<Phase>;

/// The phases that the switches have along a function. One also begins at each breakpoint, and wherever a
/// condition reads. Nothing if there are more than `most`.
std::optional<Phases> readPhases(const Course& course, const Steps& function, long long most);

/// Whether they have the same modes, and begin within this time of each other.
bool areAlike(const Phases& a, const Phases& b, double time);

}  // namespace LSCM::Details
