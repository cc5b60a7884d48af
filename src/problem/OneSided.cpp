#include "problem/OneSided.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Noise.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {

bool switchesAt(const ProblemData& problem, double t, const std::function<void(double, double*)>& near) {
  // The point is moved by this fraction of its size, off the zeros that could hide a term.
  constexpr double reach = 1e-2;
  // The times are so many rounding errors apart.
  constexpr double spacing = 4;
  // A jump is so many times the next change, and this fraction of the residual.
  constexpr double jumpFactor = 100;
  constexpr double leastJump = 1e-9;
  const std::size_t m = problem.names.size();
  std::vector<double> point(2 * m);
  near(t, point.data());
  for (std::size_t j = 0; j < 2 * m; ++j)
    point[j] += reach * (1 + std::abs(point[j])) * std::abs(noise(static_cast<long long>(j) + 1));
  const double shift = (t == problem.end ? -spacing : spacing) * epsilon *
                       std::max(std::abs(problem.begin), std::abs(problem.end));
  std::vector<double> f(3 * m);
  try {
    for (int i = 0; i < 3; ++i) {
      const double time = t + i * shift;
      problem.model->residual({1, &time, point.data(), point.data() + m}, &f[i * m]);
    }
  } catch (const std::domain_error&) {
    return false;
  }
  for (std::size_t e = 0; e < m; ++e) {
    if (std::abs(f[m + e] - f[e]) >
        jumpFactor * std::abs(f[2 * m + e] - f[m + e]) + leastJump * std::abs(f[e]))
      return true;
  }
  return false;
}

std::vector<std::string> conditionsAtSwitches(const ProblemData& problem,
                                              const std::function<void(double, double*)>& near) {
  const auto holds = [](const auto& list, auto item) {
    return std::find(list.begin(), list.end(), item) != list.end();
  };
  std::vector<std::string> sentences;
  for (const Condition& condition : problem.conditions) {
    for (const Reading& reading : condition.readings) {
      const double t = reading.time;
      const bool mayJump = reading.derivative || !holds(problem.differentiated, reading.unknown);
      const bool oneSided = t == problem.begin || t == problem.end || holds(problem.breakpoints, t);
      if (!mayJump || !oneSided || !switchesAt(problem, t, near)) continue;
      sentences.push_back(concat("The equations jump at t = ", t, ". The condition \"", condition.text,
                                 "\" is taken as the limit from the ",
                                 (t == problem.end) != problem.mirrored ? "left" : "right",
                                 ", although the equations at that very time are those of the other side."));
      break;
    }
  }
  return sentences;
}

}  // namespace LSCM::Details
