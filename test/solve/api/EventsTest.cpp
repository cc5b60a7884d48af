// Events and switches as C++ states them, or hides them.

#include <LSCM_Application.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <filesystem>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Direction;
using LSCM::Integrator;
using LSCM::Problem;
using LSCM::Status;
using testing::HasSubstr;

namespace {

/// It lands at t = 1, 2, 2.5 and so on, up to 3.
Problem ball(LSCM::Interval interval, const std::function<void(LSCM::Event&)>& adjust = nullptr) {
  Problem problem({"z", "v"}, interval, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] + 2;
  });
  const LSCM::Discrete count;
  LSCM::Event impact{"impact", [](double /*t*/, auto x, auto /*dx*/) { return x[0]; }, Direction::Falling};
  impact.reset = [count](double /*t*/, auto x, auto /*dx*/, auto next) {
    next[1] = -0.5 * x[1];
    count.set(count() + 1);
  };
  if (adjust) adjust(impact);
  return problem.fix("z", 0, 1).fix("v", 0, 0).discrete("count", count).addEvent(impact);
}

/// It sticks from t = 0.106 to 1, and then v = (t - 1)^2 / 2.
Problem block() {
  const LSCM::Discrete side;
  Problem problem({"v"}, {0, 3}, [side](auto t, auto /*x*/, auto dx, auto f) { f[0] = dx[0] - t + side(); });
  return problem
      .addSwitch(
          side, [](auto /*t*/, auto x, auto /*dx*/) { return x[0]; }, "friction")
      .fix("v", 0, 0.1);
}

void expectTimes(const LSCM::Report& report, const std::vector<double>& right) {
  std::vector<double> times;
  for (const LSCM::Firing& firing : report.events) times.push_back(firing.t);
  EXPECT_THAT(times, testing::Pointwise(testing::DoubleNear(1e-8), right)) << report;
}

TEST(EventsOnRanks, WarnWhereTheirFunctionIsNotDefined) {
  const auto solveWith = [](double level, double end) {
    return solve(ball({0, end}, [level](LSCM::Event& event) {
      event.function = [level](double /*t*/, auto x, auto /*dx*/) { return std::sqrt(x[0]) - level; };
    }));
  };
  EXPECT_THAT(solveWith(-1, 2).report().warnings,
              testing::ElementsAre(HasSubstr("\"impact\" is not a number")));
  // z = 1 - t^2 reaches 0.36 at t = 0.8. What the last step holds beyond that does not count.
  const LSCM::Report report = solveWith(0.6, 1.3).report();
  expectTimes(report, {0.8});
  EXPECT_THAT(report.warnings, testing::IsEmpty());
}

TEST(EventsOnRanks, WarnOfAFunctionThatHasNoLimitAtTheStart) {
  const auto warningsOf = [](double (*ofSpeed)(double)) {
    return solve(ball({0, 0.5},
                      [ofSpeed](LSCM::Event& event) {
                        event.function = [ofSpeed](double /*t*/, auto x, auto /*dx*/) {
                          return ofSpeed(x[1]);
                        };
                        event.direction = Direction::Rising;
                      }))
        .report()
        .warnings;
  };
  const auto warns = testing::Contains(HasSubstr("not continuous at the start"));
  EXPECT_THAT(warningsOf([](double v) { return v / std::abs(v) - 0.5; }), warns);
  EXPECT_THAT(warningsOf([](double v) { return std::atan2(v, 0); }), warns);
  EXPECT_THAT(warningsOf([](double v) { return v; }), testing::IsEmpty());
  EXPECT_THAT(warningsOf([](double v) { return -std::sqrt(std::abs(v)) - 1; }), testing::IsEmpty());
}

TEST(EventsOnRanks, ResetTheSolutionWhichShowsTheJump) {
  const LSCM::Solution solution = solve(ball({0, 2.6}));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  expectTimes(solution.report(), {1, 2, 2.5});
  const double t = solution.report().events[0].t;
  const std::vector<LSCM::State> sides = solution.sample({std::nextafter(t, 0.0), t});
  EXPECT_NEAR(sides[0].x[1], -2, 1e-8);
  EXPECT_NEAR(sides[1].x[1], 1, 1e-8);
  EXPECT_EQ(solution.discrete(2.2), std::vector{2.0});
}

TEST(EventsOnRanks, GoByTheirDirection) {
  const double pi = std::acos(-1.0);
  for (const auto& [direction, times] :
       {std::pair(Direction::Rising, std::vector{1.5 * pi}),
        std::pair(Direction::Falling, std::vector{0.5 * pi, 2.5 * pi}),
        std::pair(Direction::Both, std::vector{0.5 * pi, 1.5 * pi, 2.5 * pi})}) {
    Problem problem({"x"}, {0, 9}, [](auto t, auto /*x*/, auto dx, auto f) { f[0] = dx[0] - cos(t); });
    problem.fix("x", 0, 0).addEvent(
        {"turn", [](double /*t*/, auto /*x*/, auto dx) { return dx[0]; }, direction});
    expectTimes(solve(problem).report(), times);
  }
}

TEST(EventsOnRanks, CallTheirHandlerOnceAndLetItStop) {
  std::vector<double> speeds;
  const LSCM::Solution solution = solve(ball({0, 10}, [&](LSCM::Event& impact) {
    impact.handler = [&](double /*t*/, auto x) { return speeds.push_back(x[1]), speeds.size() < 2; };
  }));
  EXPECT_EQ(solution.status(), Status::Solved);
  EXPECT_NEAR(*solution.report().reached, 2, 1e-8);
  EXPECT_THAT(speeds, testing::Pointwise(testing::DoubleNear(1e-8), {1.0, 0.5}));
}

TEST(EventsOnRanks, PassTheErrorOfOneRankToAll) {
  const Problem problem = ball({0, 2.6}, [](LSCM::Event& impact) {
    impact.handler = [](double /*t*/, auto /*x*/) {
      return world()->getRank() == world()->getSize() - 1 ? throw std::runtime_error("no floor") : true;
    };
  });
  EXPECT_THAT([&] { solve(problem); }, Refuses<std::runtime_error>("no floor"));
  EXPECT_THAT([&] { Integrator(world(), problem).advanceTo(2); }, Refuses<std::runtime_error>("no floor"));
}

TEST(Events, AreRefusedWhereNoStepsAreChosen) {
  EXPECT_THAT([] { solve(ball({0, 2}), fixed(3, 10)); }, Refuses<std::invalid_argument>("tolerance"));
  EXPECT_THAT([] { solve(ball({0, 2}).fix("z", 2, 0)); }, Refuses<std::invalid_argument>("initial-value"));
}

TEST(DrivenEventsOnRanks, FireWhenTheHostGetsThere) {
  for (const LSCM::Interval interval : {LSCM::Interval{0, 2.6}, LSCM::Interval::from(0)}) {
    for (const bool stops : {false, true}) {
      Integrator run(world(), ball(interval));
      for (int i = 1; i <= 24; ++i) {
        const double t = 0.099 * i;
        ASSERT_EQ(stops ? run.stopAt(t) : run.advanceTo(t), Status::Solved) << run.report();
        const double right = t < 1 ? 1 - t * t : t < 2 ? (t - 1) * (2 - t) : (t - 2) * (2.5 - t);
        EXPECT_NEAR(run.value("z"), right, 1e-8) << t;
        EXPECT_EQ(run.report().events.size(), std::floor(t));
        EXPECT_EQ(run.value("count"), std::floor(t));
      }
      EXPECT_EQ(run.advanceTo(4), Status::Singular);
      EXPECT_NEAR(run.time(), 3, 3e-3);
    }
  }
}

TEST(DrivenEventsOnRanks, ThatStopEndOnlyTheCall) {
  Integrator run(world(), ball({0, 10}, [](LSCM::Event& impact) { impact.stops = true; }));
  EXPECT_EQ(run.advanceTo(10), Status::Solved);
  EXPECT_NEAR(run.time(), 1, 1e-8);
  EXPECT_NEAR(run.value("v"), 1, 1e-8);
  run.setValue("v", 3);
  EXPECT_EQ(run.advanceTo(10), Status::Solved);
  expectTimes(run.report(), {1, 4});
}

TEST(DrivenEventsOnRanks, ResumeFromACheckpoint) {
  const std::string path = "events" + std::to_string(world()->getSize()) + ".checkpoint";
  for (const Problem& problem : {ball({0, 3}), block()}) {
    for (const double t : {0.5, 1.0, 1.5}) {
      Integrator first(world(), problem);
      Integrator second(world(), problem);
      first.advanceTo(t);
      first.writeCheckpoint(path);
      second.readCheckpoint(path);
      EXPECT_EQ(first.advanceTo(2.25), Status::Solved);
      EXPECT_EQ(second.advanceTo(2.25), Status::Solved);
      EXPECT_EQ(first.state().x, second.state().x);
      const bool isBall = first.state().x.size() == 2;
      EXPECT_NEAR(second.state().x[0], isBall ? 0.0625 : 0.78125, 1e-8);
      expectTimes(second.report(), isBall ? std::vector{1.0, 2.0} : std::vector<double>());
    }
  }
  world()->barrier();
  if (world()->getRank() == 0) std::filesystem::remove(path);
}

TEST(StatedSwitchesOnRanks, SlideAndServeBoundaryValueProblems) {
  EXPECT_THAT(solve(block()).sample({3})[0].x, testing::ElementsAre(testing::DoubleNear(2, 1e-8)));
  const LSCM::Discrete side;
  Problem string({"y", "w"}, {0, 4}, [side](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] - (side() < 0 ? 2 : 1);
  });
  string.addSwitch(
      side, [](auto /*t*/, auto x, auto /*dx*/) { return x[0]; }, "level");
  string.fix("y", 0, 2.5).fix("y", 4, 2.5).guess("y", [](double t) { return (t - 2) * (t - 2) - 1.5; });
  EXPECT_NEAR(solve(string).sample({2})[0].x[0], -1, 1e-8);
  EXPECT_NEAR(solve(string, fixed(3, 200)).sample({2})[0].x[0], -1, 1e-2);
}

/// Each x_i' = -(1 + i / size) x_i starts from 1, and all double when the largest falls to 1/2.
Problem decays(int size) {
  const auto map = Teuchos::rcp(new LSCM::Map(size, 0, world()));
  const auto diagonal = [&](double slope) {
    const auto matrix = Teuchos::rcp(new LSCM::CrsMatrix(map, 1));
    for (auto i = map->getMinGlobalIndex(); i <= map->getMaxGlobalIndex(); ++i)
      matrix->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(1 + slope * static_cast<double>(i)));
    matrix->fillComplete();
    return [matrix](double /*t*/) { return matrix; };
  };
  const auto initial = Teuchos::rcp(new LSCM::Vector(map));
  initial->putScalar(1);
  LSCM::VectorEvent refill{"refill", [](double /*t*/, auto& x, auto& /*dx*/) { return x.normInf() - 0.5; },
                           Direction::Falling};
  refill.reset = [](double /*t*/, auto& /*x*/, auto& /*dx*/, auto& next) { next.scale(2); };
  return LSCM::makeProblem(LSCM::SparseDae{diagonal(0), diagonal(1.0 / size), nullptr, initial}, {0, 2.5})
      .addVectorEvent(refill);
}

TEST(VectorEventsOnRanks, ResetADistributedModel) {
  const double period = std::log(2.0);
  for (const int size : {6, 3000}) {
    double sum = 0;
    for (int i = 0; i < size; ++i) sum += 8 * std::exp(-2.5 * (1 + static_cast<double>(i) / size));
    const Problem problem = decays(size);
    const LSCM::Solution solution = solve(problem);
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_EQ(solution.report().shifted.has_value(), size > 100);
    expectTimes(solution.report(), {period, 2 * period, 3 * period});
    EXPECT_NEAR(solution.vector(2.5)->norm1() / sum, 1, 1e-8);

    Integrator run(world(), problem);
    for (const double t : {0.3, 1.0, 2.5}) ASSERT_EQ(run.advanceTo(t), Status::Solved) << run.report();
    expectTimes(run.report(), {period, 2 * period, 3 * period});
    EXPECT_NEAR(run.vector()->norm1() / sum, 1, 1e-8);
  }
}

/// x' = 1, and a second equation that branches on x without a word.
template <class Second>
LSCM::Solution hiding(const Second& second, bool isAlgebraic, const ParameterList& parameters = {}) {
  Problem problem({"x", "y"}, {0, 2}, [=](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - 1;
    f[1] = (isAlgebraic ? x[1] : dx[1]) - second(x[0]);
  });
  problem.fix("x", 0, 0);
  return solve(isAlgebraic ? problem : problem.fix("y", 0, 0), parameters);
}

TEST(HiddenSwitches, AreFoundFromTheResidual) {
  for (const double tolerance : {1e-3, 1e-8}) {
    for (const bool isAlgebraic : {false, true}) {
      const LSCM::Solution solution = hiding([](auto x) { return x > 0.7 ? 1.0 : 0.0; }, isAlgebraic,
                                             ParameterList().set("Tolerance", tolerance));
      ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
      EXPECT_NEAR(solution("y", 0.69), 0, tolerance);
      EXPECT_NEAR(solution("y", 2), isAlgebraic ? 1 : 1.3, tolerance);
    }
  }
}

TEST(HiddenSwitches, MayComeAgainAndAgain) {
  // The sine is above 1/2 for a third of each period.
  const double end = 6 * std::acos(-1.0);
  Problem problem({"x", "v", "z", "sum"}, {0, end}, [](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] - x[1];
    f[1] = dx[1] + x[0];
    f[2] = x[2] - (x[0] > 0.5 ? 3.0 : 0.0);
    f[3] = dx[3] - x[2];
  });
  problem.fix("x", 0, 0).fix("v", 0, 1).fix("sum", 0, 0);
  for (const double tolerance : {1e-3, 1e-6, 1e-9}) {
    const ParameterList parameters = ParameterList().set("Tolerance", tolerance);
    const LSCM::Solution solution = solve(problem, parameters);
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_NEAR(solution("sum", end) / end, 1, tolerance);
    Integrator run(world(), problem, parameters);
    ASSERT_EQ(run.advanceTo(end), Status::Solved) << run.report();
    EXPECT_NEAR(run.value("sum") / end, 1, tolerance);
  }
}

TEST(HiddenSwitches, ThatAreBriefNeedAMaximumStep) {
  const LSCM::Solution solution = hiding([](auto x) { return x > 0.7 && x < 0.701 ? 1e3 : 0.0; }, false,
                                         ParameterList().set("Maximum Step", 1e-3));
  ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
  EXPECT_NEAR(solution("y", 2), 1, 1e-8);
}

TEST(HiddenSwitches, ThatChatterEndTheRunAndSayWhatToDo) {
  Problem problem({"x"}, {0, 2},
                  [](auto /*t*/, auto x, auto dx, auto f) { f[0] = dx[0] + (x[0] > 0 ? 1.0 : -1.0); });
  for (const double tolerance : {1e-3, 1e-8}) {
    const LSCM::Report report =
        solve(Problem(problem).fix("x", 0, 1), ParameterList().set("Tolerance", tolerance)).report();
    EXPECT_EQ(report.status, Status::Singular);
    EXPECT_THAT(report.message, HasSubstr("addSwitch"));
    EXPECT_NEAR(*report.reached, 1, 1e-2);
    EXPECT_LT(report.intervals, 2000);
  }
}

}  // namespace
