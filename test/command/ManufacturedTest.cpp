#include <cstdio>
#include <fstream>

#include "base/Text.hpp"
#include "command/Manufactured.hpp"
#include "command/Tools.hpp"

using namespace Support;

namespace {

/// LSCM_FIRST_SEED and LSCM_SEEDS choose the run. A model that takes more than LSCM_SECONDS counts as
/// refused. One that fails or is slow is left in the working folder.
TEST(Manufactured, NoSolvedRunMissesItsToleranceAndFewAreRefused) {
  const unsigned first = fromEnvironment("LSCM_FIRST_SEED", 0);
  const unsigned count = fromEnvironment("LSCM_SEEDS", 300);
  const unsigned limit = fromEnvironment("LSCM_SECONDS", 60);
  unsigned refused = 0;
  double worst = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    const std::string text = manufacturedModel(seed);
    const LSCM::Command::Job job = jobOf(text);
    ParameterList settings = job.settings;
    const LSCM::Solution solution =
        solve(job.problem, settings.set("Time Limit", static_cast<double>(limit)));
    const LSCM::Report& report = solution.report();
    const bool solved = report.status == LSCM::Status::Solved;
    const double ratio = solved ? trueError(solution, job.exact) / job.settings.get<double>("Tolerance") : 0;
    EXPECT_LE(ratio, 1) << "seed " << seed;
    if (report.status == LSCM::Status::Inaccurate) {
      EXPECT_GE(10 * *report.errorEstimate, std::min(1.0, trueError(solution, job.exact))) << "seed " << seed;
    }
    worst = std::max(worst, ratio);
    refused += solved ? 0 : 1;
    if (solved && ratio <= 1 && report.seconds.total < 1) continue;
    std::ofstream("manufactured-" + std::to_string(seed) + ".yaml") << text;
    std::printf("seed %u, %.2f s: %s: %s\n", seed, report.seconds.total, toString(report.status).c_str(),
                report.message.c_str());
    std::fflush(stdout);
  }
  std::printf("%u models, %u refused, largest error of a solved one %.2f of its tolerance\n", count, refused,
              worst);
  EXPECT_LE(100 * refused, count);
}

/// The model has a feature at the time `at`, between a mesh point and the nearest node, where no degree sees
/// it.
void expectResolved(const std::string& model, const std::vector<double>& tolerances) {
  for (const double at : {0.5001, 0.749, 0.7515, 0.001, 0.0001, 0.9999}) {
    for (const double tolerance : tolerances) {
      const LSCM::Command::Job job = jobOf(LSCM::Details::concat(
          "interval: [0, 1]\nparameters: {at: ", at, "}\nsolver: {Tolerance: ", tolerance, "}\n", model));
      const LSCM::Solution solution = solve(job.problem, job.settings);
      ASSERT_EQ(solution.status(), LSCM::Status::Solved) << model << at << solution.report();
      EXPECT_LE(trueError(solution, job.exact), tolerance) << model << at;
    }
  }
}

TEST(Manufactured, AFeatureOfAnAlgebraicUnknownBesideAMeshPointIsResolved) {
  for (const std::string feature : {"tanh((t - at)/2e-5)", "1e-5*sqrt(1 + ((t - at)/1e-5)^2)"}) {
    for (const char* condition : {"x(0) = 0", "x(0) + x(1) = sin(1)"}) {
      expectResolved(
          LSCM::Details::concat(
              "variables: [x, z]\nlet: {w: '2 + ", feature,
              "'}\nequations: [x' = cos(t) + z - w, z + z^3 = w + w^3 + x - sin(t)]\nconditions: [",
              condition, "]\nexact: {x: sin(t), z: '2 + ", feature, "'}"),
          {1e-4, 1e-5, 1e-7});
    }
  }
}

TEST(Manufactured, AtIndexTwoASmallFrontOrABendBesideAMeshPointIsResolved) {
  for (const std::string condition : {"p(0) = 0", "p(0) + p(1) = sin(1)"}) {
    const std::string common =
        "variables: [p, y, z]\nconditions: [" + condition + "]\nequations: [p' = cos(t), ";
    expectResolved(common +
                       "y' = z - 0.01*tanh((t - at)/1e-5), y = p]\n"
                       "exact: {p: sin(t), y: sin(t), z: cos(t) + 0.01*tanh((t - at)/1e-5)}",
                   {1e-3, 1e-6});
    expectResolved(common +
                       "y' = z, y = p + 0.01*sqrt((t - at)^2 + 1e-10)]\n"
                       "exact: {p: sin(t), y: sin(t) + 0.01*sqrt((t - at)^2 + 1e-10),\n"
                       "  z: cos(t) + 0.01*(t - at)/sqrt((t - at)^2 + 1e-10)}",
                   {1e-3, 1e-6});
  }
}

}  // namespace
