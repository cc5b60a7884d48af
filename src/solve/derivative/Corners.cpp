#include "solve/derivative/Corners.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

/// x' has jumped if it changes by this fraction at a mesh point, and by so many times its error.
constexpr double slopeJump = 1e-3;
constexpr double slopeErrors = 1e3;
/// The least change of a parameter, as a fraction of it: enough to show beside rounding errors.
constexpr double leastChange = 1e-12;
/// Where a segment is probed. A crossing is unlikely to lie just there.
constexpr double probedFraction = 0.381966;

std::vector<double> functionsAt(const Subject& subject, double t, const Local& at) {
  const auto [x, dx] = argumentsAt(subject, at);
  return switchFunctions(*subject.stated.switching, {1, &t, x.data(), dx.data()}, length(x));
}

}  // namespace

std::optional<std::string> hiddenJump(const Subject& subject, const Piecewise& x) {
  const ProblemData& problem = subject.problem;
  if (problem.switching) return std::nullopt;
  double found = -infinity;
  Local before(subject);
  Local after(subject);
  for (int i = 1; i < x.mesh().intervals(); ++i) {
    const double t = x.mesh().points[i];
    x.evaluate(i - 1, 1.0, before.value.data(), before.slope.data());
    x.evaluate(i, 0.0, after.value.data(), after.slope.data());
    const double width = std::min(x.mesh().width(i - 1), x.mesh().width(i));
    for (const int j : x.space().differentiated()) {
      const double error =
          subject.options.relativeTolerance * (x.space().magnitude(x.on(i), j) + subject.floors[j]) / width;
      if (std::abs(after.slope[j] - before.slope[j]) >
              slopeJump * std::abs(after.slope[j]) + slopeErrors * error &&
          !std::binary_search(problem.breakpoints.begin(), problem.breakpoints.end(), t))
        found = t;
    }
  }
  found = subject.share->team().max(found);
  if (!std::isfinite(found)) return std::nullopt;
  return concat("The equations seem to jump at t = ", roundedTime(found),
                ". The derivatives take that time as fixed. If it depends on the parameters, state it as a "
                "switch or an event.");
}

std::optional<std::string> switchOnEdge(const Subject& subject, const std::vector<Segment>& segments,
                                        const Tangents& tangents, const std::vector<double>& sizes) {
  const Switching* const switching = subject.stated.switching.get();
  if (switching == nullptr || switching->switches.empty()) return std::nullopt;
  // The start comes first, where a kink does no harm.
  for (int probe = -1; probe < length(segments); ++probe) {
    const int s = std::max(probe, 0);
    const Segment& segment = segments[s];
    const double t =
        segment.start() + (probe < 0 ? 0 : probedFraction) * (segment.finish() - segment.start());
    subject.hold(segment.turn);
    Local state = stateOf(segment.x, t, subject.constants());
    std::copy(subject.parameters.begin(), subject.parameters.end(), state.constants.begin());
    for (int k = 0; k < length(sizes); ++k) {
      const auto moved = [&](double sign) {
        Local at = state;
        at.add(sign * leastChange * naturalSize(sizes[k]), tangents.parts[s].at(t, k + 1));
        return functionsAt(subject, t, at);
      };
      const std::vector<double> above = moved(1);
      const std::vector<double> below = moved(-1);
      for (int i = 0; i < length(above); ++i) {
        if (above[i] * below[i] < 0 && (probe >= 0 || !switching->switches[i].continuous))
          return concat(
              "At t = ", roundedTime(t), " the solution sits on the switch in \"",
              switching->switches[i].text,
              "\". So the derivatives hold for changes to one side at most. Move a parameter a little.");
      }
    }
  }
  return std::nullopt;
}

}  // namespace LSCM::Details
