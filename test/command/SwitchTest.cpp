// Switches and events in model files, against closed forms.

#include <cmath>

#include "base/Text.hpp"
#include "command/Tools.hpp"

using namespace Support;
using LSCM::Status;
using LSCM::Details::concat;
using testing::HasSubstr;

namespace {

const double pi = std::acos(-1.0);

struct Model {
  std::string interval;
  std::string variables;
  std::vector<std::string> equations;
  std::string conditions;
  std::string more = {};

  std::string text() const {
    std::string text = concat("interval: [", interval, "]\nvariables: [", variables, "]\nequations:\n");
    for (const std::string& equation : equations) text += concat("  - ", equation, "\n");
    return concat(text, "conditions: [", conditions, "]\n", more);
  }
  LSCM::Solution solved(double tolerance = 1e-8) const {
    const LSCM::Command::Job job = jobOf(text());
    return solve(job.problem, ParameterList(job.settings).set("Tolerance", tolerance));
  }
};

struct Value {
  std::string name;
  double t;
  double right;
};

double valueNamed(const LSCM::Solution& solution, const std::string& name, double t) {
  const std::vector<std::string>& names = solution.names();
  const auto found = std::find(names.begin(), names.end(), name);
  return found != names.end() ? solution.sample({t})[0].x[found - names.begin()] : solution.discrete(t).at(0);
}

void expectValues(const Model& model, const std::vector<Value>& values) {
  for (const double tolerance : {1e-3, 1e-8}) {
    SCOPED_TRACE(concat(model.text(), "\nat ", tolerance));
    const LSCM::Solution solution = model.solved(tolerance);
    ASSERT_EQ(solution.status(), Status::Solved) << solution.report();
    for (const auto& [name, t, right] : values)
      EXPECT_NEAR(valueNamed(solution, name, t), right, tolerance * (1 + std::abs(right)))
          << name << " at " << t;
  }
}

TEST(Switches, InTimeAreFoundHoweverBrief) {
  expectValues({"0, 1e4", "y", {"y' = if(777 < t < 777 + 1e-4, 1e4, 0)"}, "y(0) = 0"}, {{"y", 1e4, 1}});
  expectValues({"0, 10", "y", {"y' = floor(t) + ceil(t)"}, "y(0) = 0"}, {{"y", 10, 100}});
  expectValues({"0, 100", "y", {"y' = if(sin(t) > 0.999999, 1, 0)"}, "y(0) = 0"},
               {{"y", 100, 32 * std::acos(0.999999)}});
  expectValues({"0, 20*pi", "y", {"y' = abs(sin(t))"}, "y(0) = 0"}, {{"y", 20 * pi, 40}});
  expectValues({"3, 0", "y", {"y' = sign(t - 1)"}, "y(3) = 0"}, {{"y", 0, -1}});
}

TEST(Switches, InTheStateAreFoundHoweverBrief) {
  expectValues({"0, 10", "x, y", {"x' = 1", "y' = if(abs(x - 5) < 1e-4, 5e3, 0)"}, "x(0) = 0, y(0) = 0"},
               {{"y", 10, 1}});
  expectValues({"0, 10", "x, y", {"x'' = -x", "y' = if(x > 0.9999, 1, 0)"}, "x(0) = 0, x'(0) = 1, y(0) = 0"},
               {{"y", 10, 4 * std::acos(0.9999)}});
  expectValues({"0, 1", "x", {"x' = 1 + floor(x)"}, "x(0) = 0.5"}, {{"x", 0.75, 1.5}});
}

TEST(Switches, MayHaveFunctionsWithPolesAndJumps) {
  expectValues({"0, 3", "v, f", {"v' = -1", "f = min(2, 1/abs(v))"}, "v(0) = 1"},
               {{"f", 1.2, 2}, {"f", 3, 0.5}});
  expectValues({"0, 3", "y", {"y' = min(1/abs(t - 1), 2)"}, "y(0) = 0"}, {{"y", 3, 2 + std::log(8.0)}});
  expectValues({"0, 3*pi", "x", {"x' = max(-1, min(1, tan(t)))"}, "x(0) = 0"}, {{"x", 3 * pi, 0}});
  const std::vector<std::string> circle{"x' = -y", "y' = x", "w' = if(atan2(y, x) > 1, 1, 0)"};
  expectValues({"0, 19", "x, y, w", circle, "x(0) = 1, y(0) = 0, w(0) = 0"}, {{"w", 19, 3 * (pi - 1)}});
  for (const auto& [when, count] : {std::pair("atan2(y, x) > 1", 3), std::pair("atan2(y, x) < 0", 3),
                                    std::pair("y/x > 1", 6), std::pair("atan2(y, x) == 3", 3)}) {
    expectValues({"0, 19",
                  "x, y",
                  {circle[0], circle[1]},
                  "x(0) = 1, y(0) = 0",
                  concat("discrete: {n: 0}\nevents: {when: '", when, "', set: {n: n + 1}}")},
                 {{"n", 19, 1.0 * count}});
  }
}

TEST(Switches, LetAnArgumentRestAtTheEndOfItsTable) {
  const std::string table = "tables: {f: {points: [[0, 1], [1, 2]]}}";
  expectValues({"0, 3", "x", {"x' = f(min(t, 1))"}, "x(0) = 0", table}, {{"x", 3, 5.5}});
  expectValues({"0, 3", "x", {"x' = f(max(0, min(2 - t, 1)))"}, "x(0) = 0", table}, {{"x", 3, 4.5}});
  EXPECT_THAT((Model{"0, 3", "x", {"x' = f(t)"}, "x(0) = 0", table}.solved().report().message),
              HasSubstr("range of its knots"));
}

TEST(Switches, LetAlgebraicUnknownsJump) {
  expectValues({"0, 2", "x, z, w", {"x' = 1", "z = if(x > 1, 1, 0)", "w = if(z > 0.5, 3, -x)"}, "x(0) = 0"},
               {{"w", 0.99, -0.99}, {"w", 1.01, 3}});
  // A kink in a prescribed position is a jump in its speed.
  expectValues({"0, 2", "x, v", {"x' = v", "x = abs(t - 1)"}, ""}, {{"v", 0.99, -1}, {"v", 1.01, 1}});
}

TEST(Switches, OfADiodeBridgeSettleTogether) {
  // Ideal diodes between a source and a resistor: the load gets |u|.
  expectValues({"0, 10",
                "a, b, i1, i2, i3, i4",
                {"min(i1, a - u) = 0", "min(i2, a) = 0", "min(i3, u - b) = 0", "min(i4, -b) = 0",
                 "i1 + i2 = (a - b)/2", "i3 + i4 = (a - b)/2"},
                "",
                "let: {u: sin(t + 0.3)}"},
               {{"a", 1, std::sin(1.3)},
                {"b", 1, 0},
                {"a", 4, 0},
                {"b", 4, std::sin(4.3)},
                {"i1", 7, std::sin(7.3) / 2}});
}

TEST(Sliding, BeginsAndEndsByFilippovsRule) {
  expectValues({"0, 5", "x", {"x' = -sign(x)"}, "x(0) = 1"}, {{"x", 0.5, 0.5}, {"x", 5, 0}});
  // The force passes the friction at t = 1.
  expectValues({"0, 3", "v", {"v' = t - sign(v)"}, "v(0) = 0.1"}, {{"v", 0.9, 0}, {"v", 3, 2}});
  // The relay takes the value that keeps x on the moving surface.
  expectValues({"0, 4", "x, u", {"x' = u", "u = if(x < sin(t), 2, -3)"}, "x(0) = -1"},
               {{"x", 3, std::sin(3)}, {"u", 3, std::cos(3)}});
  expectValues({"0, 5", "x, y", {"x' = -sign(x)", "y' = 0.5 - sign(y)"}, "x(0) = 1, y(0) = 1"},
               {{"y", 1.5, 0.25}, {"x", 5, 0}, {"y", 5, 0}});
}

TEST(Sliding, HoldsAnOscillatorWithDryFriction) {
  // Each half swing loses twice the friction: 5.5, -3.5, 1.5, 0.5.
  expectValues({"0, 15", "x", {"x'' = -x - sign(x')"}, "x(0) = 5.5, x'(0) = 0"},
               {{"x", pi, -3.5}, {"x", 2 * pi, 1.5}, {"x", 15, 0.5}});
}

TEST(Sliding, TakesOtherSpellings) {
  for (const char* friction : {"v' = 0.5 - v/abs(v)", "v' = 0.5 - 2*abs(v)/v/2", "2*v' = 1 + -2*v/abs(v)"})
    expectValues({"0, 3", "v, w", {friction, "w' = if(v == 0, 1, 0)"}, "v(0) = 1, w(0) = 0"},
                 {{"v", 3, 0}, {"w", 3, 1}});
}

TEST(Sliding, HoldsInTheGapOfABacklash) {
  for (const char* start : {"y(0) = -0.2", "y(0) = 0"})
    expectValues({"0, 7", "y, f", {"y' = f", "sin(t) - y = 0.2*sign(f)"}, start},
                 {{"y", 2, 0.8}, {"y", 4, std::sin(4) + 0.2}});
  expectValues({"0, 7", "y", {"sin(t) - y = 0.2*sign(y')"}, "y(0) = -0.2"}, {{"y", 2, 0.8}});
}

TEST(Events, AreStrictOrInclusiveAsWritten) {
  for (const auto& [when, count] :
       {std::pair("u > 1", 0), std::pair("u >= 1", 1), std::pair("x > 1", 1), std::pair("t >= 30", 1),
        std::pair("t > 30", 0), std::pair("sin(10*t) > 0.9", 48)}) {
    expectValues({"0, 30",
                  "x, u",
                  {"x' = 1", "u = min(x, 1)"},
                  "x(0) = 0",
                  concat("discrete: {n: 0}\nevents: {when: ", when, ", set: {n: n + 1}}")},
                 {{"n", 30, 1.0 * count}});
  }
}

TEST(Events, MayRaiseTheIndex) {
  // A falling mass lands, and the ground then carries it.
  expectValues({"0, 2",
                "z, force",
                {"z'' = force - 2", "if(down > 0, z, force) = 0"},
                "z(0) = 1, z'(0) = 0",
                "discrete: {down: 0}\nevents: {when: z < 0, set: {down: 1}}"},
               {{"z", 0.5, 0.75}, {"z", 2, 0}, {"force", 2, 2}});
}

TEST(Events, FireEachOtherAtOneInstant) {
  expectValues({"0, 3.5",
                "x",
                {"x' = 1"},
                "x(0) = 0",
                "discrete: {n: 0, m: 0}\nevents:\n  - {when: x > 1, set: {x: 0, m: m + 1}}\n"
                "  - {when: m > 1.5, set: {n: n + 10}}"},
               {{"n", 1.5, 0}, {"n", 2.5, 10}, {"n", 3.5, 10}, {"x", 3.5, 0.5}});
}

TEST(Events, ThatAccumulateEndTheRunAtTheirLimit) {
  for (const double e : {1e-6, 0.1, 0.5, 0.9, 0.99}) {
    for (const double tolerance : {1e-3, 1e-8}) {
      SCOPED_TRACE(concat(e, " at ", tolerance));
      const LSCM::Report report = Model{"0, 300",
                                        "z",
                                        {"z'' = -2"},
                                        "z(0) = 1, z'(0) = 0",
                                        concat("events: {when: z < 0, set: {z': -", e, "*z'}}")}
                                      .solved(tolerance)
                                      .report();
      EXPECT_EQ(report.status, Status::Singular);
      EXPECT_THAT(report.message, HasSubstr("accumulate"));
      EXPECT_NEAR(*report.reached * (1 - e) / (1 + e), 1, 1e-3);
    }
  }
}

TEST(Events, HaveTheErrorOfTheirTimeInTheEstimate) {
  // The function passes zero slowly, or with no slope at all.
  for (const auto& [when, right] :
       {std::pair("x < 1e-5", std::log(1e5)), std::pair("(x - 0.5)^3 < 0", std::log(2.0)),
        std::pair("x^3 - 1.5*x^2 + 0.75*x < 0.125", std::log(2.0))}) {
    for (const double tolerance : {1e-3, 1e-6, 1e-9}) {
      const LSCM::Report report =
          Model{"0, 15", "x", {"x' = -x"}, "x(0) = 1", concat("events: {when: ", when, "}")}
              .solved(tolerance)
              .report();
      ASSERT_EQ(report.events.size(), 1) << when;
      const double error = std::abs(report.events[0].t - right);
      EXPECT_LE(error, report.status == Status::Solved ? 15 * tolerance : 10 * report.events[0].timeError)
          << when << report;
    }
  }
}

TEST(BoundarySwitches, InTimeAreMeshPoints) {
  expectValues({"0, 1", "y", {"y'' = if(abs(t - 0.3) < 1e-4, -5e3, 0)"}, "y(0) = 0, y(1) = 0"},
               {{"y", 0.15, 0.105}, {"y", 0.8, 0.06}});
}

TEST(BoundarySwitches, FindTheirTimes) {
  // A string that is heavier below a level. It passes that at t = 1 and t = 3.
  expectValues(
      {"0, 4", "y", {"y'' = if(y < 0, 2, 1)"}, "y(0) = 2.5, y(4) = 2.5", "guess: {y: (t - 2)^2 - 1.5}"},
      {{"y", 0.5, 1.125}, {"y", 2, -1}});
  // The least time to rest from x = 1 with a speed of 1 is 1 + sqrt(6).
  expectValues({"0, 1",
                "x, v, p, q, T",
                {"x' = T*v", "v' = -T*sign(q)", "p' = 0", "q' = -T*p", "T' = 0"},
                "x(0) = 1, v(0) = 1, x(1) = 0, v(1) = 0, abs(q(1)) = 1",
                "guess: {x: 1 - t, p: 1, q: 1 - 2*t, T: 3}"},
               {{"T", 0, 1 + std::sqrt(6.0)}});
  // A kink in the derivative: y' + |y'|/2 is linear in t.
  expectValues({"0, 2", "y, w", {"y' + abs(y')/2 = w", "w' = 1"}, "y(0) = 0, y(2) = -2/3"},
               {{"w", 0, -1}, {"y", 1, -1}});
}

TEST(BoundarySwitches, FindTheContactWithAnObstacle) {
  // The string leaves a flat obstacle at depth d after sqrt(d / 4).
  for (const double depth : {0.04, 0.25, 0.81}) {
    const double free = std::sqrt(depth / 4);
    expectValues(
        {"0, 1", "y, mu", {"y'' = 8 - mu", concat("min(y + ", depth, ", mu) = 0")}, "y(0) = 0, y(1) = 0"},
        {{"y", free / 2, -0.75 * depth}, {"mu", 0.99 * free, 0}, {"mu", 1.01 * free, 8}});
  }
  expectValues({"0, 1", "y, mu", {"y'' = 8 - mu", "min(y + 2, mu) = 0"}, "y(0) = 0, y(1) = 0"},
               {{"y", 0.5, -1}});
}

TEST(SwitchesOnRanks, GiveTheSameAnswers) {
  expectValues({"0, 3", "v", {"v' = t - sign(v)"}, "v(0) = 0.1"}, {{"v", 3, 2}});
  expectValues({"0, 1", "y, mu", {"y'' = 8 - mu", "min(y + 0.25, mu) = 0"}, "y(0) = 0, y(1) = 0"},
               {{"y", 0.125, -0.1875}, {"mu", 0.5, 8}});
}

}  // namespace
