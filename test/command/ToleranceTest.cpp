#include <cstdio>

#include "command/Tools.hpp"
#include "support/GeneratedDae.hpp"

using namespace Support;
using LSCM::Status;
using LSCM::Command::Job;
using testing::HasSubstr;

namespace {

LSCM::Solution solveAt(const Job& job, double tolerance) {
  return solve(job.problem, ParameterList(job.settings).set("Tolerance", tolerance));
}

Job furtherJob(const std::string& name) {
  return jobOf(contentOf(LSCM_SOURCE_DIR "/test/data/models/" + name + ".yaml"));
}

TEST(ToleranceOnRanks, EveryModelOfTheGalleryGetsItsAnswer) {
  for (const auto& [name, answer] : answers().items()) {
    const LSCM::Solution solution = solveAt(galleryJob(name), answer.value("tolerance", 1e-8));
    const LSCM::Report& report = solution.report();
    ASSERT_THAT(answer["status"].get<std::vector<std::string>>(), testing::Contains(toString(report.status)))
        << name << report;
    if (answer.contains("index")) {
      EXPECT_EQ(report.index, answer["index"].get<int>()) << name;
      EXPECT_EQ(report.degreesOfFreedom, answer["dof"].get<int>()) << name;
    }
    if (answer.contains("reached")) {
      EXPECT_NEAR(*report.reached, answer["reached"].get<double>(), 1e-6);
    }
    if (answer.contains("points")) {
      EXPECT_LE(errorAgainst(answer, solution), answer["tolerance"].get<double>()) << name;
    }
  }
}

/// Counts how the estimates of many runs compare with their true errors, and prints the table of the docs.
class Tally {
 public:
  static constexpr std::array tolerances{1e-4, 1e-6, 1e-8, 1e-10, 1e-13};

  void add(std::size_t column, const LSCM::Report& report, double error) {
    ASSERT_TRUE(report.errorEstimate) << report;
    Column& own = columns_[column];
    ++own.runs;
    if (report.status == Status::Solved) {
      ++own.solved;
      own.worst = std::max(own.worst, error / tolerances[column]);
      EXPECT_LE(error, tolerances[column]);
    }
    if (error < 2e-15) return;
    ++own.judged;
    own.good += *report.errorEstimate >= error / 3 && *report.errorEstimate <= 100 * error ? 1 : 0;
  }

  double finish() const {
    int judged = 0;
    int good = 0;
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const Column& c = columns_[i];
      std::printf("| %.0e | %d | %d | %.2f | %d of %d |\n", tolerances[i], c.runs, c.solved, c.worst, c.good,
                  c.judged);
      judged += c.judged;
      good += c.good;
    }
    return 1.0 * good / judged;
  }

 private:
  struct Column {
    int runs = 0, solved = 0, judged = 0, good = 0;
    double worst = 0;
  };
  std::array<Column, tolerances.size()> columns_;
};

/// For a model without a closed form: a solve of higher degree at the limit of accuracy, which has to meet
/// the independent values of the answer. It judges only errors well above its own.
struct Yardstick {
  Yardstick(const Job& job, const nlohmann::json& answer)
      : solution(solve(job.problem, ParameterList().set("Tolerance", 1e-14).set("Degree", 18))),
        error(*solution.report().errorEstimate) {
    EXPECT_LT(errorAgainst(answer, solution), 1e-9);
  }
  void operator()(long double t, LSCM::VectorView<long double> x,
                  LSCM::VectorView<long double> /*dx*/) const {
    const LSCM::State state = solution.at(static_cast<double>(t));
    for (int j = 0; j < x.size(); ++j) x[j] = state.x[j];
  }
  LSCM::Solution solution;
  double error;
};

TEST(Tolerance, IsNeverClaimedFalselyAndTheEstimateIsTrue) {
  Tally tally;
  for (const auto& [name, answer] : answers().items()) {
    if (!answer.contains("points")) continue;
    const Job job = galleryJob(name);
    const std::optional<Yardstick> yardstick =
        job.exact ? std::nullopt : std::optional(Yardstick(job, answer));
    double least = 1;
    for (std::size_t i = 0; i < Tally::tolerances.size(); ++i) {
      SCOPED_TRACE(LSCM::Details::concat(name, ' ', Tally::tolerances[i]));
      const LSCM::Solution solution = solveAt(job, Tally::tolerances[i]);
      const double error = trueError(solution, yardstick ? *yardstick : job.exact);
      least = std::min(least, yardstick ? std::max(error, yardstick->error) : error);
      if (!yardstick || error > 3 * yardstick->error || solution.status() != Status::Solved)
        tally.add(i, solution.report(), error);
    }
    std::printf("%s: %.0e\n", name.c_str(), least);
  }
  for (unsigned seed = 0; seed < 28; ++seed) {
    const GeneratedDae dae(1000 + seed, static_cast<int>(seed % 7), seed % 2 == 0 ? 0 : 6);
    for (std::size_t i = 0; i < Tally::tolerances.size(); ++i) {
      SCOPED_TRACE(LSCM::Details::concat("seed ", seed, ' ', Tally::tolerances[i]));
      const LSCM::Solution solution = solve(dae.problem(dae.freedom(), seed >= 14),
                                            ParameterList().set("Tolerance", Tally::tolerances[i]));
      tally.add(i, solution.report(), trueError(solution, dae.exact()));
    }
  }
  EXPECT_GE(tally.finish(), 0.9);
}

TEST(ToleranceOnRanks, IsMetWithLayersAndUndeclaredJumps) {
  for (const char* name : {"square-wave", "nonlinear-layer", "corner-layer"}) {
    const Job job = furtherJob(name);
    const LSCM::Solution solution = solveAt(job, 1e-9);
    ASSERT_EQ(solution.status(), Status::Solved) << name << solution.report();
    const std::vector<double> times{0.0005, 0.74, 0.999};
    for (const LSCM::State& state : solution.sample(times)) {
      std::array<long double, 2> x{}, dx{};
      job.exact(state.t, {x.data(), 2}, {dx.data(), 2});
      EXPECT_NEAR(state.x[0], static_cast<double>(x[0]), 2e-9) << name;
    }
  }
  // For a large mu, Troesch's slope at 0 tends to 8 exp(-mu) (1 - 2 exp(-mu / 2)), up to terms in exp(-2 mu).
  EXPECT_NEAR(solveAt(furtherJob("troesch"), 1e-11).sample({0})[0].x[1],
              8 * std::exp(-15) * (1 - 2 * std::exp(-7.5)), 1e-11);
}

TEST(Tolerance, IsMetOnStiffProblems) {
  // The values are from SciPy's Radau method on the equivalent ODEs, at a relative tolerance of 1e-11 or
  // less.
  const std::vector<std::pair<std::string, std::vector<double>>> cases{
      {"robertson", {2.0824175122e-05, 8.3298414299e-11, 0.99997917574158}},
      {"akzo",
       {0.11507949206616, 0.0012038314715677, 0.16115628874080, 0.00036561564212490, 0.017080108852645}},
      {"van-der-pol", {1.7061677321705, -0.89280970102482}}};
  for (const auto& [name, values] : cases) {
    const Job job = furtherJob(name);
    const LSCM::Solution solution = solveAt(job, 1e-10);
    ASSERT_EQ(solution.status(), Status::Solved) << name << solution.report();
    for (std::size_t j = 0; j < values.size(); ++j)
      EXPECT_NEAR(solution.at(job.problem.interval().end).x[j], values[j], 1e-10) << name;
  }
}

TEST(Tolerance, MayDifferPerUnknown) {
  const Job job = jobOf(contentOf(LSCM_SOURCE_DIR "/test/data/models/robertson.yaml"),
                        {"Relative Tolerance=1e-7", "Absolute Tolerance=[1e-12, 1e-18, 1e-7]"});
  EXPECT_NEAR(solve(job.problem, job.settings)("y2", 1e8) / 8.3298414299e-11, 1, 2e-7);
  EXPECT_THAT([&] { solve(job.problem, galleryJob("jay", {"Absolute Tolerance=[1, 1]"}).settings); },
              Refuses<std::invalid_argument>("2 numbers", "3 unknowns"));
}

TEST(ToleranceOnRanks, GivesLayersFineIntervals) {
  const std::vector<double> mesh = solveAt(galleryJob("boundary-layers"), 1e-8).mesh();
  EXPECT_LT(mesh[1] - mesh[0], 0.01);
  EXPECT_LT(mesh.size(), 100U);
}

TEST(ToleranceOnRanks, IsJudgedOnAFixedMeshOnlyIfGiven) {
  const Job job = galleryJob("interior-condition", {"Degree=5", "Intervals=8"});
  EXPECT_FALSE(solve(job.problem, job.settings).report().errorEstimate);
  const LSCM::Solution solution = solveAt(job, 1e-9);
  EXPECT_EQ(solution.status(), Status::Inaccurate);
  EXPECT_EQ(solution.report().intervals, 8);
  EXPECT_NEAR(std::log(*solution.report().errorEstimate / trueError(solution, job.exact)), 0, 1);
}

TEST(Tolerance, SaysWhenTheEstimateIsLocal) {
  for (const char* name : {"jay", "periodic-circuit"}) {
    const LSCM::Report local = solveAt(galleryJob(name, {"Error Estimate=Local"}), 1e-8).report();
    EXPECT_EQ(local.status, Status::Solved);
    EXPECT_THAT(local.message, HasSubstr("local"));
  }
}

TEST(ToleranceOnRanks, StopsAtItsLimits) {
  const LSCM::Solution steps = solveAt(galleryJob("pendulum", {"Maximum Intervals=20"}), 1e-8);
  EXPECT_EQ(steps.status(), Status::NotConverged);
  EXPECT_EQ(steps.report().intervals, 20);
  EXPECT_THAT(steps.report().message, HasSubstr("Maximum Intervals"));
  for (const char* limit : {"Maximum Intervals=10", "Maximum Memory=0.1"}) {
    const LSCM::Report report = solveAt(galleryJob("boundary-layers", {limit}), 1e-8).report();
    EXPECT_EQ(report.status, Status::Inaccurate);
    EXPECT_THAT(report.message, HasSubstr(std::string(limit, 12)));
  }
}

TEST(ToleranceOnRanks, ABlowUpEndsTheSolution) {
  const LSCM::Solution solution = solve(
      jobOf("{interval: [0, 2], variables: [x], equations: [x' = x^2], conditions: [x(0) = 1]}").problem);
  EXPECT_EQ(solution.status(), Status::Singular);
  EXPECT_NEAR(*solution.report().reached, 1, 1e-6);
  EXPECT_NEAR(solution("x", 0.9), 10, 1e-6);
}

TEST(ToleranceOnRanks, AMonitorTakesEveryStepAndMayStop) {
  double reached = 0;
  int steps = 0;
  LSCM::Monitor monitor;
  monitor.step = [&](const LSCM::Solution& step) {
    EXPECT_EQ(step.mesh().front(), reached);
    reached = step.mesh().back();
    EXPECT_NEAR(std::hypot(step("x", reached), step("y", reached)), 1, 1e-8);
    return ++steps < 30;
  };
  const LSCM::Solution last = LSCM::Solver(world()).solve(galleryJob("pendulum").problem, monitor);
  EXPECT_EQ(last.status(), Status::Solved);
  EXPECT_EQ(last.report().reached, reached);
  EXPECT_EQ(last.report().intervals, 30);
  EXPECT_EQ(last.mesh().size(), 2U);
}

TEST(Tolerance, AFixedMeshFollowsTheBranchOfAnInitialValueProblem) {
  for (const int intervals : {1, 2, 4, 8}) {
    const Job job = galleryJob("jay");
    EXPECT_LT(trueError(solve(job.problem, fixed(12, intervals)), job.exact), 1e-7) << intervals;
  }
}

}  // namespace
