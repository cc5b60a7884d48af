// Forward against adjoint derivatives, and both against closed forms.

#include <array>
#include <cmath>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;
using LSCM::Solution;
using LSCM::Status;

namespace {

using Point = std::array<long double, 5>;
const std::vector<std::string> parameterNames{"a", "w", "b", "start", "dose"};
enum class Kind { Initial, Boundary, Event };

/// A chain z1' = z2, ... of this index below z1 = a sin(w t + 1), and y' = -b y, which feels any error of the
/// last z. The event adds a dose where y has fallen to 1.
struct Generated {
  Generated(unsigned seed, int itsIndex, Kind itsKind) : index(itsIndex), kind(itsKind) {
    Random random(seed);
    p = {random.real(0.5, 2), random.real(1, 4), random.real(0.6, 1), random.real(1.2, 1.6),
         random.real(1.5, 2)};
    unit = std::pow(10, random.real(-3, 3));
  }

  template <class Time, class Scalar>
  static Scalar link(int i, Time t, const Scalar& a, const Scalar& w) {
    return a * pow(w, i) * sin(w * t + 1 + i * std::acos(Time(0)));
  }

  Problem problem() const {
    std::vector<std::string> names{"y"};
    for (int i = 1; i <= index; ++i) names.push_back("z" + std::to_string(i));
    std::vector<LSCM::Parameter> parameters;
    for (std::size_t k = 0; k < p.size(); ++k)
      parameters.push_back({parameterNames[k], static_cast<double>(p[k])});
    Problem problem(names, {0, 1}, parameters,
                    [n = index, u = unit](auto t, auto x, auto dx, auto q, auto f) {
                      f[0] = dx[0] / u + q[2] * x[0] / u;
                      if (n == 0) return;
                      f[0] += x[n] - link(n - 1, t, q[0], q[1]);
                      f[1] = sinh(x[1]) - sinh(link(0, t, q[0], q[1]));
                      for (int i = 1; i < n; ++i) f[i + 1] = dx[i] - x[i + 1];
                    });
    if (kind == Kind::Boundary) {
      problem.linearCondition({{"y", 0}, {"y", 1}, {"start"}}, {1, 1, -unit}, 0);
    } else {
      problem.linearCondition({{"y", 0}, {"start"}}, {1, -unit}, 0);
    }
    if (kind == Kind::Event) {
      problem.addEvent(
          {"y < 1", [u = unit](double, auto x, auto) { return u - x[0]; }, LSCM::Direction::Rising,
           [u = unit, dose = index + 5](double, auto x, auto, auto next) { next[0] += u * x[dose]; }});
    }
    problem.integral("area", [](auto, auto x, auto, auto q) { return q[0] * x[0]; });
    return problem.output(
        "flux", [n = index](auto, auto x, auto dx, auto q) { return q[2] * dx[0] * (1 + x[n] * x[n]); });
  }

  /// Unknown j, or for -1 the area up to t.
  long double exact(int j, long double t, const Point& q) const {
    if (j > 0) return link(j - 1, t, q[0], q[1]);
    const long double start = kind == Kind::Boundary ? q[3] / (1 + std::exp(-q[2])) : q[3];
    const long double fired = std::log(start) / q[2];
    const long double added = kind == Kind::Event && t > fired ? q[4] : 0;
    const long double y = start * std::exp(-q[2] * t) + added * std::exp(-q[2] * (t - fired));
    return unit * (j == 0 ? y : q[0] * (start + added - y) / q[2]);
  }

  double slope(int j, double t, std::size_t k) const {
    Point above = p;
    Point below = p;
    above[k] += 1e-7L;
    below[k] -= 1e-7L;
    return static_cast<double>((exact(j, t, above) - exact(j, t, below)) / 2e-7L);
  }

  int index;
  Kind kind;
  Point p{};
  double unit;
};

void expectDerivatives(const Generated& model, double tolerance) {
  const LSCM::Solver solver(world(), ParameterList().set("Tolerance", tolerance));
  const Solution solution = solver.solve(model.problem());
  const LSCM::Sensitivities forward = solver.sensitivities(solution, parameterNames);
  ASSERT_EQ(forward.report.status, Status::Solved) << forward.report;
  const auto allowed = [&](int j, double slope, std::size_t k) {
    const double size = j > 0 ? 2 * std::pow(static_cast<double>(model.p[1]), j - 1) : 6 * model.unit;
    return tolerance * (std::abs(slope) + (1 + size) / static_cast<double>(model.p[k]));
  };
  for (std::size_t k = 0; k < parameterNames.size(); ++k) {
    for (const LSCM::State& state : forward.derivatives[k].sample({0, 0.13, 0.5, 0.87, 1})) {
      for (int j = 0; j <= model.index; ++j) {
        const double slope = model.slope(j, state.t, k);
        EXPECT_NEAR(state.x[j], slope, allowed(j, slope, k)) << j << " at " << state.t << " by " << k;
      }
    }
  }
  for (const std::string& name : {std::string("area"), std::string("flux"), solution.names().back()}) {
    const LSCM::Gradient adjoint = solver.gradient(solution, name);
    ASSERT_EQ(adjoint.report.status, Status::Solved) << name << adjoint.report;
    for (std::size_t k = 0; k < parameterNames.size(); ++k) {
      const double ahead = name == "area" ? forward.derivatives[k].parameter(name)
                                          : forward.derivatives[k].values(name, {1})[0];
      EXPECT_NEAR(
          adjoint.derivatives[k], ahead,
          2 * tolerance * (std::abs(ahead) + (1 + std::abs(adjoint.value)) / static_cast<double>(model.p[k])))
          << name << " by " << k;
      const int j = name == "area" ? -1 : model.index;
      if (name != "flux") {
        EXPECT_NEAR(adjoint.derivatives[k], model.slope(j, 1, k), allowed(j, ahead, k))
            << name << " by " << k;
      }
    }
  }
}

TEST(DerivativesOnRanks, ForwardAndAdjointMeetClosedFormsAtAnyIndex) {
  for (unsigned seed = 0; seed < (world()->getSize() == 1 ? 45U : 15U); ++seed) {
    SCOPED_TRACE(seed);
    const int index = static_cast<int>(seed % 5);
    expectDerivatives({seed, index, static_cast<Kind>(seed / 5 % 3)}, index < 4 ? 1e-8 : 1e-6);
  }
}

Problem decay(double rate) {
  Problem problem({"x"}, {0, 1}, {{"k", rate}, {"start", 1}},
                  [](auto, auto x, auto dx, auto p, auto f) { f[0] = dx[0] + p[0] * (x[0] - 1); });
  return problem.linearCondition({{"x", 0}, {"start"}}, {1, -1}, 0);
}

TEST(Derivatives, ResolveALayerThatTheSolutionLacks) {
  const LSCM::Solver solver(world());
  const Solution constant = solver.solve(decay(1e6));
  const LSCM::Sensitivities found = solver.sensitivities(constant, {"start"});
  ASSERT_EQ(found.report.status, Status::Solved) << found.report;
  for (const double t : {0.0, 1e-6, 5e-6, 0.5})
    EXPECT_NEAR(found.derivatives[0]("x", t), std::exp(-1e6 * t), 1e-8);
}

TEST(Derivatives, AParameterChangesOnlyItsOwnCopyOfTheProblem) {
  const Problem first = decay(1);
  Problem second = first;
  second.set("start", 3).set("k", 2);
  EXPECT_NEAR(solve(second)("x", 1), 1 + 2 * std::exp(-2), 1e-8);
  EXPECT_NEAR(solve(first)("x", 1), 1, 1e-8);
  LSCM::Integrator integrator(world(), second);
  integrator.advanceTo(1);
  EXPECT_NEAR(integrator.state().x[0], 1 + 2 * std::exp(-2), 1e-8);
  EXPECT_THAT([&] { second.set("K", 1); }, Refuses<std::invalid_argument>("no parameter \"K\"", "\"k\""));
  EXPECT_THAT([&] { second.set("k", std::nan("")); }, Refuses<std::invalid_argument>("nan"));
}

/// y'' = -lambda c y on [0, L] has lambda = pi^2 / (c L^2), and with a unit integral of y^2 the slope pi
/// sqrt(2 / L^3).
TEST(DerivativesOnRanks, AFreeParameterFollowsTheOthersAndTheEnd) {
  Problem problem({"y", "v"}, {0, 2}, {{"lambda", 1}, {"c", 3}, {"L", 2}},
                  [](auto, auto x, auto dx, auto p, auto f) {
                    f[0] = dx[0] - x[1];
                    f[1] = dx[1] + p[0] * p[1] * x[0];
                  });
  problem.free("lambda").endAt("L").integral("norm", [](auto, auto x, auto, auto) { return x[0] * x[0]; });
  problem.fix("y", 0, 0).fix("y", 2, 0).guess("y", [](double t) { return t * (2 - t); });
  EXPECT_THAT(solve(problem).report().message, testing::HasSubstr("3 degrees of freedom"));
  problem.linearCondition({{"norm"}}, {1}, 1);
  const LSCM::Solver solver(world());
  const Solution mode = solver.solve(problem);
  ASSERT_EQ(mode.status(), Status::Solved) << mode.report();
  EXPECT_EQ(mode.report().degreesOfFreedom, 3);
  EXPECT_EQ(mode.names().size(), 2U);
  const double lambda = M_PI * M_PI / 12;
  EXPECT_NEAR(mode.parameter("lambda"), lambda, 1e-8);
  EXPECT_THAT(solver.gradient(mode, "lambda").derivatives,
              testing::Pointwise(testing::DoubleNear(1e-8), std::vector{0.0, -lambda / 3, -lambda}));
  const Solution byLength = solver.sensitivities(mode, {"L"}).derivatives.at(0);
  EXPECT_NEAR(byLength.parameter("lambda"), -lambda, 1e-8);
  EXPECT_NEAR(byLength.values("v", {0})[0], -0.75 * M_PI / 2, 1e-8);
}

/// x' = a t reaches 1 at T = sqrt(2 / a), where x' = sqrt(2 a).
TEST(DerivativesOnRanks, AFreeEndOrAStopMovesTheEndValue) {
  for (const bool stops : {false, true}) {
    Problem problem({"x"}, {0, 3}, {{"a", 0.5}, {"T", 3}},
                    [](auto t, auto, auto dx, auto p, auto f) { f[0] = dx[0] - p[0] * t; });
    problem.fix("x", 0, 0)
        .output("speed", [](auto, auto, auto dx, auto) { return dx[0]; })
        .output("time", [](auto t, auto, auto, auto) { return t; });
    if (stops)
      problem.addEvent({"x > 1", [](double, auto x, auto) { return x[0] - 1; }, LSCM::Direction::Rising,
                        nullptr, nullptr, true});
    if (!stops) problem.endAt("T").free("T").fix("x", 3, 1);
    const LSCM::Solver solver(world());
    const Solution solution = solver.solve(problem);
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    EXPECT_NEAR(*solution.report().reached, 2, 1e-8);
    EXPECT_NEAR(solver.gradient(solution, "time").derivatives.at(0), -2, 1e-8);
    EXPECT_NEAR(solver.gradient(solution, "speed").derivatives.at(0), 1, 1e-8);
    EXPECT_NEAR(solver.sensitivities(solution, {"a"}).derivatives.at(0).values("x", {1})[0], 0.5, 1e-8);
  }
}

/// With u = the sum of p_k t^k, x(1) has the gradient 1 / (k + 1).
TEST(Derivatives, AGradientTakesAThousandParameters) {
  std::vector<LSCM::Parameter> parameters(1000);
  for (std::size_t k = 0; k < parameters.size(); ++k)
    parameters[k] = {"p" + std::to_string(k), k < 3 ? 1.0 : 0.0};
  Problem problem({"x"}, {0, 1}, parameters, [](auto t, auto, auto dx, auto p, auto f) {
    for (int k = p.size() - 1; k >= 0; --k) f[0] = f[0] * t + p[k];
    f[0] -= dx[0];
  });
  const LSCM::Solver solver(world());
  const LSCM::Gradient found = solver.gradient(solver.solve(problem.fix("x", 0, 0)), "x");
  ASSERT_EQ(found.report.status, Status::Solved) << found.report;
  for (int k = 0; k < 1000; ++k) EXPECT_NEAR(found.derivatives[k], 1.0 / (k + 1), 2e-8) << k;
}

}  // namespace
