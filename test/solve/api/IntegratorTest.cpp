#include <Tpetra_Vector.hpp>
#include <cmath>

#include "application/Stokes.hpp"
#include "support/Pendulum.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Integrator;
using LSCM::Interval;
using LSCM::Problem;
using LSCM::Status;
using testing::HasSubstr;

namespace {

ParameterList tolerance(double value) { return ParameterList().set("Tolerance", value); }

/// x' = -x + z with z = input, from x = 1.
Problem lag(const double& input, Interval interval = Interval::from(0)) {
  Problem problem({"x", "z"}, interval, [&input](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] + x[0] - x[1];
    f[1] = x[1] - input;
  });
  return problem.fix("x", interval.begin, 1);
}

template <class Slope>
Problem scalar(double start, Slope slope) {
  return Problem({"x"}, Interval::from(0),
                 [slope](auto t, auto x, auto dx, auto f) { f[0] = dx[0] - slope(t, x[0]); })
      .fix("x", 0, start);
}

TEST(IntegratorOnRanks, InterpolatesAtAnyTimesWithOrWithoutAnEnd) {
  const double force = 0;
  for (const Interval interval : {Interval::from(0), Interval{0, 5}, Interval{0, 1}}) {
    Integrator integrator(world(), forcedPendulum(force, interval), tolerance(1e-6));
    PendulumByAngle right;
    for (int i = 0; i <= 200; ++i) {
      ASSERT_EQ(integrator.advanceTo(i / 40.0), Status::Solved) << integrator.report();
      right.advanceTo(i / 40.0, force);
      EXPECT_LT(right.errorOf(integrator.state(), force), 1e-6) << i;
      EXPECT_NEAR(integrator.state().dx[0], integrator.value("u"), 1e-5);
    }
    const LSCM::Report report = integrator.report();
    EXPECT_LT(report.intervals, 80);
    EXPECT_EQ(report.reached, 5);
    EXPECT_EQ(report.index, 3);
    EXPECT_EQ(report.degreesOfFreedom, 2);
  }
}

TEST(IntegratorOnRanks, TakesSingleStepsWithinTheirBounds) {
  const double input = 0;
  Integrator integrator(world(), lag(input, Interval::from(2)).breakpoints({3}),
                        ParameterList().set("Initial Step", 0.01).set("Maximum Step", 0.3));
  std::vector<double> times{integrator.time()};
  while (times.back() < 5) {
    ASSERT_EQ(integrator.step(), Status::Solved);
    EXPECT_LE(integrator.time() - times.back(), 0.3 + 1e-14);
    times.push_back(integrator.time());
    EXPECT_NEAR(integrator.value("x"), std::exp(2 - integrator.time()), 1e-8);
  }
  EXPECT_EQ(times[1], 2.01);
  EXPECT_THAT(times, testing::Contains(3.0));
  EXPECT_EQ(integrator.report().intervals + 1, times.size());
}

void expectWindows(double window, int count) {
  double force = 0;
  Integrator integrator(self(), forcedPendulum(force), tolerance(1e-6));
  PendulumByAngle right;
  double largest = 0;
  for (int i = 1; i <= count; ++i) {
    force = std::sin(3 * i * window) + 0.5 * (i % 2);
    integrator.inputChanged();
    ASSERT_EQ(integrator.stopAt(i * window), Status::Solved) << i << integrator.report();
    right.advanceTo(i * window, force);
    largest = std::max(largest, right.errorOf(integrator.state(), force));
  }
  std::printf("%d windows of %g: error %.1e, estimate %.1e\n", count, window, largest,
              *integrator.report().errorEstimate);
  EXPECT_LT(largest, 1e-6);
  EXPECT_THAT(integrator.report().warnings, testing::IsEmpty());
  EXPECT_LT(integrator.report().factorisations, 3 * integrator.report().intervals + 50);
}

TEST(Integrator, MeetsTheToleranceInWindowsWithAChangedInput) {
  expectWindows(0.5, 10);
  expectWindows(5e-3, 1000);
  expectWindows(1e-4, 1000);
  expectWindows(1e-4, 20000);
}

TEST(Integrator, MeetsTheToleranceInWindowsOfAnyMixedLengths) {
  for (unsigned seed = 0; seed < 10; ++seed) {
    Random random(seed);
    double force = 0;
    Integrator integrator(self(), forcedPendulum(force), tolerance(1e-6));
    PendulumByAngle right;
    for (int i = 0; i < 60; ++i) {
      force = random.real();
      integrator.inputChanged();
      const double t = integrator.time() + std::pow(10, random.real(-4, -0.5));
      ASSERT_EQ(random.real() < 0 ? integrator.stopAt(t) : integrator.advanceTo(t), Status::Solved)
          << seed << ' ' << i << integrator.report();
      right.advanceTo(t, force);
      ASSERT_LT(right.errorOf(integrator.state(), force), 1e-6) << seed << ' ' << i;
    }
  }
}

TEST(Integrator, DoesNotCallAWindowSolvedThatDrownsInRounding) {
  for (const double window : {1e-3, 2e-5, 1e-5, 3e-6, 1e-6, 1e-7}) {
    const double force = 0.5 + 3 * window;
    Integrator integrator(self(), forcedPendulum(force), tolerance(1e-6).set("Refinement", "Working"));
    const Status status = integrator.stopAt(window);
    PendulumByAngle right;
    right.advanceTo(window, force);
    EXPECT_TRUE(status == Status::Inaccurate || right.errorOf(integrator.state(), force) < 1e-6) << window;
  }
}

TEST(Integrator, PassesSliversWithoutLosingAccuracy) {
  const double force = 0.3;
  Integrator integrator(self(), forcedPendulum(force), tolerance(1e-8));
  PendulumByAngle right;
  for (const double t : {1.0, 1 + 2e-16, 1 + 1e-12, 1 + 1e-9, 1 + 1e-6, 1.001, 2.0}) {
    ASSERT_EQ(integrator.stopAt(t), Status::Solved) << t << integrator.report();
    right.advanceTo(t, force);
    EXPECT_EQ(integrator.time(), t);
    EXPECT_LT(right.errorOf(integrator.state(), force), 1e-8) << t;
  }
}

TEST(Integrator, StopsJustBesideABreakpoint) {
  for (const double offset : {-1e-7, -1e-14, -6e-17, 6e-17, 1e-14}) {
    const double force = 0;
    Integrator integrator(self(), forcedPendulum(force).breakpoints({0.3}), tolerance(1e-6));
    integrator.stopAt(0.3 + offset);
    ASSERT_EQ(integrator.stopAt(1), Status::Solved) << offset << integrator.report();
    PendulumByAngle right;
    right.advanceTo(1, force);
    EXPECT_LT(right.errorOf(integrator.state(), force), 1e-6) << offset;
  }
}

TEST(Integrator, FollowsAFastTransientAfterALongRest) {
  double input = 0;
  Integrator integrator(self(), scalar(0, [&input](auto /*t*/, auto x) { return 1e10 * (input - x); }),
                        tolerance(1e-4));
  integrator.stopAt(1);
  input = 1;
  integrator.inputChanged();
  const double t = 1 + 1e-10;
  EXPECT_EQ(integrator.stopAt(t), Status::Solved);
  EXPECT_NEAR(integrator.value("x"), 1 - std::exp(-1e10 * (t - 1)), 1e-4);
}

TEST(Integrator, TakesAVeryShortPulseOrWarnsThatItCannot) {
  for (const double length : {0x1p-40, 0x1p-50}) {
    double input = 0;
    Integrator integrator(self(), lag(input));
    integrator.stopAt(1);
    input = 1 / length;
    integrator.inputChanged();
    integrator.stopAt(1 + length);
    if (length > 1e-13) {
      EXPECT_NEAR(integrator.value("x"), 1 / M_E + 1, 1e-8);
    } else {
      EXPECT_THAT(integrator.report().warnings, testing::ElementsAre(HasSubstr("has not followed")));
    }
  }
}

TEST(Integrator, ReadingTheStartDoesNotSetTheScaleOfTime) {
  for (const double tau : {1e-9, 1e-3, 1e6}) {
    for (const bool stops : {false, true}) {
      // The integral of the pulse is sqrt(pi).
      Integrator integrator(
          self(), scalar(0, [tau](auto t, auto /*x*/) { return std::exp(-std::pow(t / tau - 8, 2)) / tau; }));
      EXPECT_NEAR(integrator.value("x"), 0, 1e-8);
      EXPECT_EQ(stops ? integrator.stopAt(16 * tau) : integrator.advanceTo(16 * tau), Status::Solved);
      EXPECT_NEAR(integrator.value("x"), std::sqrt(M_PI), 3e-8) << tau;
    }
  }
}

TEST(IntegratorOnRanks, NeverEvaluatesTheModelBeyondAStop) {
  double latest = 0;
  const auto note = [&latest](auto t) { latest = std::max(latest, static_cast<double>(t)); };
  const Problem nonlinear =
      scalar(1, [note](auto t, auto x) { return note(t), -x * x; }).breakpoints({0.7, 9});
  const Problem linear = Problem::linear(
                             {"x"}, {0, 10}, {0}, [note](auto t, auto a) { note(t), a(0, 0) = 1; },
                             [](auto t, auto b) { b(0, 0) = 1 / (1 + t); }, [](auto /*t*/, auto /*q*/) {})
                             .fix("x", 0, 1)
                             .breakpoints({0.7, 9});
  for (const Problem& problem : {nonlinear, linear}) {
    latest = 0;
    Integrator integrator(world(), problem);
    for (const double t : {1e-3, 0.5, 3.0}) {
      ASSERT_EQ(integrator.stopAt(t), Status::Solved);
      EXPECT_LE(latest, t);
      EXPECT_NEAR(integrator.value("x"), 1 / (1 + t), 1e-8);
    }
  }
}

TEST(IntegratorOnRanks, TakesBackWhatItHasComputedAheadOfAChange) {
  for (const bool announced : {true, false}) {
    double input = 0;
    Integrator integrator(world(), lag(input));
    integrator.advanceTo(1);
    input = 2;
    if (announced) integrator.inputChanged();
    ASSERT_EQ(announced ? integrator.stopAt(1) : integrator.advanceTo(1), Status::Solved);
    EXPECT_NEAR(integrator.value("z"), 2, 1e-8);
    ASSERT_EQ(integrator.advanceTo(1.1), Status::Solved);
    EXPECT_NEAR(integrator.value("x"), 2 + (std::exp(-1) - 2) * std::exp(-0.1), 1e-8);
  }
}

TEST(IntegratorOnRanks, GoesOnFromAChangedState) {
  const double input = 0;
  Integrator integrator(world(), lag(input));
  double right = 1;
  for (int dose = 1; dose <= 5; ++dose) {
    integrator.advanceTo(dose);
    integrator.setValue("x", integrator.value("x") + 1);
    right = right / M_E + 1;
    EXPECT_NEAR(integrator.value("x"), right, 1e-8);
  }
  EXPECT_EQ(integrator.stopAt(6), Status::Solved);
  EXPECT_NEAR(integrator.value("x"), right / M_E, 1e-8);
}

TEST(IntegratorOnRanks, KeepsAConsistentChangeAndTurnsAnotherIntoAnImpulse) {
  const double force = 0;
  Integrator integrator(world(), forcedPendulum(force), tolerance(1e-7));
  PendulumByAngle right;
  const auto expectAt = [&](double t) {
    ASSERT_EQ(integrator.stopAt(t), Status::Solved) << integrator.report();
    right.advanceTo(t, force);
    EXPECT_LT(right.errorOf(integrator.state(), force), 1e-7) << t;
  };
  expectAt(0.4);
  std::vector<double> x = integrator.state().x;
  x[2] = -x[2];
  x[3] = -x[3];
  integrator.setState(x);
  right.rate = -right.rate;
  expectAt(0.7);
  EXPECT_THAT(integrator.report().warnings, testing::IsEmpty());

  // The rod takes the radial part of a sideways kick.
  for (const double t : {1.2, 1.201, 2.0}) {
    integrator.setValue("u", integrator.value("u") + 1);
    right.rate += std::cos(right.angle);
    expectAt(t);
  }
  EXPECT_THAT(integrator.report().warnings, testing::ElementsAre(HasSubstr("gave way")));
}

TEST(Integrator, FollowsAnInputThatMovesAConstraint) {
  // Two capacitors in parallel, through a source that jumps: the charge 1 x + 3 y is conserved.
  double source = 0;
  Problem problem({"x", "y"}, Interval::from(0), [&source](auto /*t*/, auto x, auto dx, auto f) {
    f[0] = dx[0] + 3 * dx[1];
    f[1] = x[0] - x[1] - source;
  });
  Integrator integrator(self(), problem.fix("x", 0, 1));
  integrator.stopAt(1);
  source = 2;
  integrator.inputChanged();
  ASSERT_EQ(integrator.stopAt(2), Status::Solved) << integrator.report();
  EXPECT_NEAR(integrator.value("x"), 2.5, 1e-8);
  EXPECT_NEAR(integrator.value("y"), 0.5, 1e-8);
}

TEST(Integrator, SaysWhenTheGlobalErrorPassesTheTolerance) {
  // Near the separatrix, the period and so the phase are very sensitive to the energy.
  const double force = 0;
  Integrator integrator(self(), forcedPendulum(force), tolerance(1e-3));
  PendulumByAngle right;
  right.angle = 3.1415;
  integrator.setState({std::sin(3.1415), -std::cos(3.1415), 0, 0, 0});
  Status status = Status::Solved;
  while (status == Status::Solved && integrator.time() < 300) {
    EXPECT_LT(right.errorOf(integrator.state(), force), integrator.time() > 0 ? 1e-2 : 1)
        << integrator.time();
    status = integrator.step();
    right.advanceTo(integrator.time(), force);
  }
  EXPECT_EQ(status, Status::Inaccurate);
  EXPECT_EQ(integrator.advanceTo(300), Status::Inaccurate);
  EXPECT_THAT(integrator.report().message, HasSubstr("above the tolerance"));
}

TEST(Integrator, FollowsGrowthFromATinyValue) {
  Integrator integrator(self(), scalar(1e-20, [](auto /*t*/, auto x) { return x; }));
  EXPECT_EQ(integrator.advanceTo(60), Status::Solved);
  EXPECT_NEAR(integrator.value("x") / (1e-20 * std::exp(60)), 1, 1e-8);
}

TEST(Integrator, DoesNotCallDampedGrowthSolved) {
  const auto slope = [](auto t, auto x) { return 30 * (x - std::cos(t)) - std::sin(t); };
  Integrator integrator(self(), scalar(1 + 1e-13, slope), tolerance(1e-3));
  EXPECT_EQ(integrator.advanceTo(5), Status::Inaccurate);
}

TEST(IntegratorOnRanks, EndsAtABlowUpAndGoesOnAfterAChange) {
  Integrator integrator(world(), scalar(1, [](auto /*t*/, auto x) { return x * x; }), tolerance(1e-6));
  EXPECT_EQ(integrator.advanceTo(0.5), Status::Solved);
  EXPECT_EQ(integrator.advanceTo(2), Status::Singular);
  EXPECT_NEAR(integrator.time(), 1, 1e-6);
  EXPECT_THAT(integrator.report().message, HasSubstr("blow-up"));
}

TEST(Integrator, FindsASingularPointOfALinearModel) {
  const Problem problem = Problem::linear(
                              {"x"}, Interval::from(0), {0}, [](auto t, auto a) { a(0, 0) = 1 - t; },
                              [](auto /*t*/, auto b) { b(0, 0) = 1; }, [](auto /*t*/, auto /*q*/) {})
                              .fix("x", 0, 1);
  Integrator integrator(self(), problem);
  EXPECT_EQ(integrator.stopAt(0.5), Status::Solved);
  EXPECT_EQ(integrator.stopAt(3), Status::Singular);
  EXPECT_NEAR(integrator.time(), 1, 1e-6);
}

TEST(IntegratorOnRanks, GoesOnAfterALimitOrAnException) {
  bool broken = true;
  const auto slope = [&broken](auto t, auto /*x*/) {
    if (broken && t > 30 && world()->getRank() == 0) throw std::runtime_error("the table ends");
    return std::cos(t);
  };
  Integrator integrator(world(), scalar(0, slope), ParameterList().set("Maximum Intervals", 4));
  EXPECT_EQ(integrator.stopAt(25), Status::NotConverged);
  EXPECT_THAT(integrator.report().message, HasSubstr("Maximum Intervals"));
  const auto finish = [&] {
    while (integrator.stopAt(50) == Status::NotConverged)
      EXPECT_NEAR(integrator.value("x"), std::sin(integrator.time()), 1e-8);
  };
  EXPECT_THAT(finish, Refuses<std::runtime_error>("the table ends"));
  EXPECT_NEAR(integrator.value("x"), std::sin(integrator.time()), 1e-8);
  broken = false;
  finish();
  EXPECT_EQ(integrator.report().status, Status::Solved);
  EXPECT_NEAR(integrator.value("x"), std::sin(50), 1e-8);
}

TEST(IntegratorOnRanks, DrivesALargeModel) {
  const Application::Stokes stokes(world(), 6);
  Integrator integrator(world(), LSCM::makeProblem(stokes.dae(), Interval::from(0)), tolerance(1e-6));
  const auto expectRight = [&] {
    const auto [velocity, pressure] = stokes.errors(*integrator.vector(), integrator.time());
    EXPECT_LT(std::max(velocity, pressure), 2e-6) << integrator.time();
  };
  for (const double t : {0.2, 0.21, 0.22}) {
    ASSERT_EQ(integrator.stopAt(t), Status::Solved) << integrator.report();
    expectRight();
  }
  integrator.setVector(*stokes.exact(0.22));
  ASSERT_EQ(integrator.advanceTo(0.5), Status::Solved) << integrator.report();
  expectRight();

  // A velocity with a divergence loses it as under an impulse, and the host can take that back.
  const auto good = integrator.vector();
  integrator.setValue("x[3]", 1);
  EXPECT_EQ(integrator.advanceTo(0.5), Status::Solved) << integrator.report();
  EXPECT_THAT(integrator.report().warnings, testing::Contains(HasSubstr("impulse")));
  // Far from the walls the projection would keep half of the kick, and next to one it keeps less.
  const double kick = 1 - dense(*good)[3];
  EXPECT_NEAR((integrator.value("x[3]") - dense(*good)[3]) / kick, 0.4, 0.1);
  integrator.setVector(*good);
  ASSERT_EQ(integrator.stopAt(0.6), Status::Solved) << integrator.report();
  expectRight();
}

TEST(IntegratorOnRanks, RefusesWhatItCannotDo) {
  using Invalid = std::invalid_argument;
  const double input = 0;
  EXPECT_THAT([&] { Integrator(world(), lag(input), fixed(3, 4)); }, Refuses<Invalid>("\"Intervals\""));
  EXPECT_THAT(
      [&] {
        Integrator(world(), lag(input, {0, 1}).fix("x", 1, 0));
      },
      Refuses<Invalid>("x(1) = 0", "start"));
  EXPECT_THAT([&] { solve(lag(input)); }, Refuses<Invalid>("no end", "Integrator"));

  Integrator integrator(world(), lag(input));
  integrator.advanceTo(1);
  EXPECT_THAT([&] { integrator.advanceTo(0.5); }, Refuses<std::out_of_range>("t = 1", "0.5"));
  EXPECT_THAT([&] { integrator.stopAt(INFINITY); }, Refuses<std::out_of_range>("finite"));
  EXPECT_THAT([&] { integrator.stopAt(NAN); }, Refuses<Invalid>("nan"));
  EXPECT_THAT([&] { integrator.setValue("z", 1); }, Refuses<Invalid>("z is algebraic"));
  EXPECT_THAT([&] { integrator.setValue("x", NAN); }, Refuses<Invalid>("x is nan"));
  EXPECT_THAT([&] { integrator.setState({1}); }, Refuses<Invalid>("1 value", "2 unknowns"));
  EXPECT_THAT([&] { integrator.vector(); }, Refuses<std::logic_error>("application"));
  if (world()->getSize() > 1) {
    EXPECT_THAT([&] { integrator.advanceTo(2 + world()->getRank()); }, Refuses<Invalid>("every rank"));
    EXPECT_THAT([&] { integrator.setValue("x", world()->getRank()); }, Refuses<Invalid>("every rank"));
  }
  EXPECT_NEAR(integrator.value("x"), 1 / M_E, 1e-8);

  Integrator contradicted(world(), lag(input).fix("z", 0, 1));
  EXPECT_EQ(contradicted.step(), Status::Inconsistent);
  EXPECT_THAT([&] { contradicted.state(); }, Refuses<std::logic_error>("z(0) = 1"));
}

}  // namespace
