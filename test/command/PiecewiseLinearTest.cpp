#include <cstdio>
#include <fstream>

#include "command/PiecewiseLinear.hpp"
#include "command/Tools.hpp"

using namespace Support;
using Path = PiecewiseLinear::Path;

namespace {

constexpr double end = PiecewiseLinear::end;

/// A system that amplifies a change of its start by more than a million is no fair test.
bool isWellPosed(const Path& path, const Path& near) {
  return !path.chatters && !near.chatters && path.resets.size() == near.resets.size() &&
         (path.points.back() - near.points.back()).norm() < 1e-3;
}

/// In the measure of the estimate. Within the tolerance of a reset, the solution may be on either side.
double errorOf(const LSCM::Solution& solution, const Path& path, double tolerance) {
  const std::vector<double>& mesh = solution.mesh();
  const auto timeOf = [&](std::size_t p) { return end * static_cast<double>(p) / 1000; };
  double error = 0;
  for (std::size_t p = 0; p < path.points.size(); ++p) {
    const double t = timeOf(p);
    const auto isNear = [&](double reset) { return std::abs(reset - t) <= tolerance * end; };
    if (std::any_of(path.resets.begin(), path.resets.end(), isNear)) continue;
    const auto after = std::upper_bound(mesh.begin(), mesh.end() - 1, t);
    const std::vector<LSCM::State> states = solution.sample({t, after[-1], std::nextafter(*after, 0.0)});
    for (int j = 0; j < PiecewiseLinear::size; ++j) {
      const double size =
          std::max({std::abs(states[0].x[j]), std::abs(states[1].x[j]), std::abs(states[2].x[j])});
      error = std::max(error, std::abs(states[0].x[j] - static_cast<double>(path.points[p](j))) / (1 + size));
    }
  }
  for (std::size_t i = 0; i < path.resets.size(); ++i)
    error = std::max(error, std::abs(solution.report().events[i].t - path.resets[i]) / end);
  return error;
}

/// LSCM_FIRST_SEED and LSCM_SEEDS choose the run. A model that fails is left in the working folder.
TEST(PiecewiseLinear, NoEventIsMissedOrDoubledAndTheToleranceIsMet) {
  const unsigned first = fromEnvironment("LSCM_FIRST_SEED", 0);
  const unsigned count = fromEnvironment("LSCM_SEEDS", 200);
  unsigned tried = 0;
  unsigned refused = 0;
  std::size_t resets = 0;
  std::size_t slides = 0;
  std::size_t releases = 0;
  double worst = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const PiecewiseLinear system(seed);
    const Path path = system.exact(0);
    if (!isWellPosed(path, system.exact(1e-9))) continue;
    ++tried;
    resets += path.resets.size();
    slides += path.slides;
    releases += path.releases;
    const double tolerance = std::pow(10.0, -3.0 - seed % 7);
    const LSCM::Solution solution =
        solve(jobOf(system.modelFile()).problem, ParameterList().set("Tolerance", tolerance));
    const LSCM::Report& report = solution.report();
    const bool solved = report.status == LSCM::Status::Solved;
    const bool counted = report.events.size() == path.resets.size();
    const double ratio = solved && counted ? errorOf(solution, path, tolerance) / tolerance : 0;
    EXPECT_TRUE(counted || !solved) << "seed " << seed;
    EXPECT_LE(ratio, 1) << "seed " << seed;
    worst = std::max(worst, ratio);
    refused += solved ? 0 : 1;
    if (solved && counted && ratio <= 1) continue;
    std::ofstream("piecewise-" + std::to_string(seed) + ".yaml") << system.modelFile();
    std::printf("seed %u at %g: %s\n", seed, tolerance, report.message.c_str());
  }
  std::printf(
      "%u systems with %zu resets and %zu slides, of which %zu end: %u refused, largest error %.2f of the "
      "tolerance\n",
      tried, resets, slides, releases, refused, worst);
  EXPECT_GE(10 * tried, 8 * count);
  EXPECT_GE(std::min({resets, slides, releases}), count / 2);
  EXPECT_LE(100 * refused, tried);
}

}  // namespace
