#include "problem/ModelTrials.hpp"

#include <array>
#include <cmath>
#include <stdexcept>

#include "base/Finite.hpp"
#include "base/Noise.hpp"
#include "problem/TrialPoint.hpp"

namespace LSCM::Details {
namespace {

/// Even times move by up to this fraction of their spacing, since inputs often vanish at round ones.
constexpr int trialTimes = 8;
constexpr double trialJitter = 0.4;
/// Each time is tried twice: first close to the given values, and then far from them.
constexpr std::array trialReaches{1e-6, 100.0, 1e-2, 1.0, 1e-6, 1.0, 1e-2, 1.0};

}  // namespace

Trials tryModel(const ProblemData& problem, const std::function<void(double, double*)>& near) {
  std::vector<double> times(trialTimes);
  for (int i = 0; i < trialTimes; ++i)
    times[i] =
        problem.begin + (problem.end - problem.begin) * (i + 0.5 + trialJitter * noise(i)) / trialTimes;
  for (int i = 1; i < length(problem.breakpoints); ++i)
    times.push_back((problem.breakpoints[i - 1] + problem.breakpoints[i]) / 2);

  const std::size_t m = problem.names.size();
  std::vector<bool> hasSlope(m);
  std::vector<double> point(3 * m);
  std::vector<double> derivatives;
  std::vector<double> previous;
  Trials trials;
  trials.occurs.resize(m * m);
  long long draw = 0;
  for (int i = 0; i < 2 * length(times); ++i) {
    const double t = times[i / 2];
    near(t, point.data());
    moveToTrialPoint(trialReaches[i % trialReaches.size()], m, point.data(), point.data() + m, draw);
    previous.swap(derivatives);
    derivatives.assign(2 * m * m, 0);
    try {
      problem.model->linearise({1, &t, point.data(), point.data() + m}, point.data() + 2 * m,
                               derivatives.data() + m * m, derivatives.data());
    } catch (const std::domain_error&) {
      trials.linear = false;
      ++trials.outside;
      continue;
    }
    if (!allFinite(point)) ++trials.outside;
    if (i % 2 == 1 && derivatives != previous) trials.linear = false;
    for (std::size_t entry = 0; entry < m * m; ++entry) {
      if (derivatives[entry] != 0 && std::isfinite(derivatives[entry])) hasSlope[entry % m] = true;
      if (derivatives[entry] != 0 || derivatives[m * m + entry] != 0) trials.occurs[entry] = true;
    }
  }
  for (int j = 0; j < problem.size(); ++j) {
    if (hasSlope[j]) trials.differentiated.push_back(j);
  }
  return trials;
}

}  // namespace LSCM::Details
