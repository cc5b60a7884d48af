// Arrays, tables, outputs, discrete values and events, as a model file states them.

#include <cmath>
#include <regex>

#include "command/Tools.hpp"
#include "command/expression/Freeze.hpp"
#include "command/input/Names.hpp"
#include "command/input/Sheet.hpp"
#include "command/run/Sampling.hpp"

using namespace Support;
using namespace LSCM::Command;
using testing::DoubleNear;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pointwise;

namespace {

/// x = t on [0, 2]. What is appended starts at line 5.
const std::string ramp = "interval: [0, 2]\nvariables: [x]\nequations: [x' = 1]\nconditions: [x(0) = 0]\n";

/// Its equations start at line 5.
const std::string arrayHead = "interval: [0, 1]\nparameters: {n: 3}\nvariables: [u[1..n]]\nequations:\n";

Table tableOf(const std::string& text, const std::vector<double>& times) {
  Job job = jobOf(text);
  job.times = times;
  const Sampled sampled = solveAndSample(LSCM::Solver(self(), job.settings), job, 1, false, {});
  EXPECT_EQ(sampled.solution.status(), LSCM::Status::Solved) << sampled.solution.report();
  return sampled.table;
}

auto AreNear(const std::vector<double>& values) { return Pointwise(DoubleNear(1e-7), values); }

template <class... Parts>
void expectMistake(const std::string& text, int line, const Parts&... parts) {
  EXPECT_THAT([&] { jobOf(text); }, Refuses<InputError>(concat("model.yaml:", line, ':'), parts...));
}

TEST(Arrays, RepeatEquationsConditionsLetsAndOutputs) {
  // A chain of decays has the Poisson weights t^i exp(-t) / i!.
  const Table table = tableOf(R"(
interval: [0, 1]
parameters: {n: 3}
variables: [u[0..n]]
let:
  inflow[i]: if(i > 0, u[i-1], 0) for i in 0..n
equations:
  - u[i]' = inflow[i] - u[i] for i in 0..n
conditions:
  - u[i](0) = if(i == 0, 1, 0) for i in 0..n
outputs:
  total: sum(u[i] for i in 0..n)
  share[k]: u[k]/total for k in 2..n
)",
                              {1});
  EXPECT_THAT(table.names, ElementsAre("u[0]", "u[1]", "u[2]", "u[3]", "total", "share[2]", "share[3]"));
  const double e = std::exp(-1.0);
  EXPECT_THAT(table.rows[0], AreNear({e, e, e / 2, e / 6, 8 * e / 3, 3.0 / 16, 1.0 / 16}));
}

TEST(Arrays, SumsNestAndMayBeEmpty) {
  Names names(readModelFile(ramp + "parameters: {n: 10, i: 100, h: 0.1}", "model.yaml"), {});
  for (const auto& [text, value] :
       std::vector<std::pair<std::string, double>>{{"sum(i for i in 1..n) + i", 55 + 100},
                                                   {"sum(i^2 for i in -2..2)", 10},
                                                   {"sum(sum(j for j in 1..k) for k in 1..n)", 220},
                                                   {"sum(j for k in 1..n for j in 1..k)", 220},
                                                   {"sum(1 for k in 1..0) + sum(1 for k in 1..-5)", 0},
                                                   {"sum(1 for k in 1..3/h)", 30},
                                                   {"sum(1e1*e1 for e1 in 1 .. max(1, 2))", 30}})
    EXPECT_EQ(names.constant({text, "test"}), value) << text;
}

TEST(Arrays, LeaveSumForAndInToTheModel) {
  const Table table = tableOf(R"(
interval: [0, 1]
parameters: {for: 2, in: 3}
variables: [sum]
equations:
  - sum' = for*in + sum(for for i in for..in) for k in in..in
conditions:
  - sum(0) = in
)",
                              {1});
  EXPECT_THAT(table.rows[0], AreNear({3 + 6 + 4}));
}

TEST(Arrays, TakeGuessesForAllOrSomeEntries) {
  const Table table = tableOf(
      arrayHead + "  - u[i]^2 = i^2 for i in 1..n\nguess:\n  u: -1\n  u[i]: i + 0.1 for i in 2..2\n", {1});
  EXPECT_THAT(table.rows[0], AreNear({-1, 2, -3}));
}

TEST(Arrays, NameEachMistake) {
  expectMistake(arrayHead + "  - u[i]' = u[i+1] for i in 1..n", 5, "i = 3", "u[4]", "u[1..3]");
  expectMistake(arrayHead + "  - u[i]' = sum(u[j] for j in i-1..n) for i in 1..n", 5, "i = 1", "j = 0");
  expectMistake(arrayHead + "  - u[i]' = u[i/2] for i in 1..n", 5, "i = 1", "whole number", "0.5");
  expectMistake(arrayHead + "  - u[i]' = u[t] for i in 1..n", 5, "constant");
  expectMistake(arrayHead + "  - u[i]' = u for i in 1..n", 5, "array", "u[1]");
  expectMistake(arrayHead + "  - u[i]' = n[i] for i in 1..n", 5, "n is not an array");
  expectMistake(arrayHead + "  - u'[i] = 1 for i in 1..n", 5, "u[i]'");
  expectMistake(arrayHead + "  - u[i]' = 1 for i in 1:n", 5, "1..n");
  expectMistake(arrayHead + "  - u[i]' = 1 for i in 2..n", 4, "2 equations", "3 variables");
  expectMistake(arrayHead + "  - u[i]' = sum(u[i] for i in 1..n) for i in 1..n", 5, "index i");
  expectMistake(arrayHead + "  - u[i]' = sum(u[1], u[2]) for i in 1..n", 5, "sum(TERM for");
  expectMistake(arrayHead + "  - u[t]' = 1 for t in 1..n", 5, "built in");
  expectMistake(arrayHead + "  - u[i]' = 1 for i in 1..n\nguess: {u[4]: 1}", 6, "u[4]", "u[1..3]");
  expectMistake(arrayHead + "  - u[i]' = 1 for i in 1..n\nlet: {u: 1}", 6, "duplicate");
}

TEST(Arrays, CountAgainstTheLimitsBeforeTheyAreWrittenOut) {
  const auto heat = [](int n) {
    return concat("interval: [0, 1]\nparameters: {n: ", n, "}\nvariables: [u[1..n]]\nequations:\n",
                  "  - u[1] = 0\n  - u[i]' = u[i-1] - 2*u[i] + u[i+1] for i in 2..n-1\n  - u[n] = 0\n");
  };
  EXPECT_EQ(jobOf(heat(100'000)).problem.names().size(), 100'000U);
  expectMistake(heat(100'001), 3, "limit of 100000 variables");
  expectMistake(heat(1'000'000'000), 3, "limit of 100000 variables");
  expectMistake(arrayHead + "  - u[1] = i for i in 1..1e9", 5, "limit of 64 MiB");
  expectMistake(arrayHead + "  - u[1] = i for i in 1..2e6", 5, "limit of 1000000 entries");
  expectMistake(ramp + "let: {a: sum(sum(x for i in 1..1e8) for j in 1..1000)}", 5, "limit of 64 MiB");
}

TEST(Tables, InterpolateAsAsked) {
  // The spline through five points of a cubic is that cubic, here x^3 - x.
  Names names(readModelFile(ramp + R"(tables:
  line: {points: [[0, 1], [1, 3], [4, 0]]}
  stairs: {points: [[0, 1], [1, 3], [4, 0]], interpolation: step}
  cubic: {points: [[-1, 0], [0, 0], [0.5, -0.375], [2, 6], [3, 24]], interpolation: spline}
  parabola: {points: [[0, 0], [1, 1], [3, 9]], interpolation: spline})",
                            "model.yaml"),
              {});
  const auto at = [&names](const std::string& table, double t) {
    return Program(names.graph(), {names.function({table + "(t)", "test"})})(&t)[0];
  };
  for (const double t : {0.0, 0.25, 0.5, 1.0, 1.75, 2.5, 3.0}) {
    EXPECT_NEAR(at("line", t), t < 1 ? 1 + 2 * t : 4 - t, 1e-14);
    EXPECT_EQ(at("stairs", t), t < 1 ? 1 : 3);
    EXPECT_NEAR(at("cubic", t), t * t * t - t, 1e-13);
    EXPECT_NEAR(at("parabola", t), t * t, 1e-13);
  }
  EXPECT_EQ(at("stairs", 4), 0);
}

TEST(Tables, AreReadAsSpreadsheetsSaveThem) {
  for (const char* bytes :
       {"time,value\n0,1.5\n2,-3\n", "0,1.5\n2,-3", "0;1,5\r\n2;-3\r\n", "0\t1,5\n2\t\u22123\n",
        "\xEF\xBB\xBF\"t\",\"q\"\n\"0\",\"1,5\"\n\n2, -3 ,,\n",
        "Gauge 4, north\n\nt;q\ns;m3\n0;1,5\n2;-3e0\n", ",t,q\n0,0,1.5\n1,2,-3\n", ";t;q\n;0;1,5\n;2;-3\n",
        "t,other,flow\n0,7,1.5\n2,8,-3\n", "flow,t\n1.5,0\n-3,2\n", "label,t,q\nstart,0,1.5\nend,2,-3\n"}) {
    const TablePoints points = readTableFile(bytes, "flow.csv", "flow", std::nullopt);
    EXPECT_THAT(points.knots, ElementsAre(0, 2)) << bytes;
    EXPECT_THAT(points.values, ElementsAre(1.5, -3)) << bytes;
  }
  EXPECT_THAT(readTableFile("t,a,b\n0,1,2\n1,3,4\n", "flow.csv", "flow", "b").values, ElementsAre(2, 4));
}

TEST(Tables, NameABadFileWithItsRow) {
  const auto reading = [](const char* bytes) {
    return [bytes] { readTableFile(bytes, "flow.csv", "flow", std::nullopt); };
  };
  EXPECT_THAT(reading("t,q\n0,1\n2,1\n1,1\n"), Refuses<InputError>("row 4", "rise", "1 follows 2"));
  EXPECT_THAT(reading("t,q\n0,1\n2,1\n2,3\n"), Refuses<InputError>("row 4", "knot 2 is repeated"));
  EXPECT_THAT(reading("0,n/a\n1,1\n2,1\n"), Refuses<InputError>("row 1", "\"n/a\""));
  EXPECT_THAT(reading("t,q\n0,\n1,1\n2,1\n"), Refuses<InputError>("row 2", "empty"));
  EXPECT_THAT(reading("t,q\n0,1\n1,2,5\n"), Refuses<InputError>("row 3", "decimal commas"));
  EXPECT_THAT(reading("t\tq\n0\t1\n1\t1,234\n"), Refuses<InputError>("row 3", "thousands"));
  EXPECT_THAT(reading("t,a,b\n0,1,2\n1,3,4\n"), Refuses<InputError>("3 columns", "column: NAME"));
  EXPECT_THAT(reading("t,q\n0,1\n"), Refuses<InputError>("two points"));
}

TEST(Tables, NameEachMistakeInTheModel) {
  const std::string model = ramp + "tables: {f: {points: [[0, 0], [1, 2]]}}\n";
  expectMistake(ramp + "tables: {f: {points: [[1, 0], [0, 1]]}}", 5, "\"f\"", "0 follows 1");
  expectMistake(ramp + "tables: {f: {points: [[0, 0], [1, 2,5]]}}", 5, "decimal comma");
  expectMistake(ramp + "tables: {f: {file: no-such-table.csv}}", 5, "no-such-table.csv", "cannot be read");
  expectMistake(ramp + "tables: {f: {point: []}}", 5, "\"points\"");
  expectMistake(ramp + "tables: {f: {points: [], interpolation: cubic}}", 5, "spline");
  expectMistake(model + "outputs: {y: f}", 6, "f(t)");
  expectMistake(model + "outputs: {y: f(3)}", 6, "table f", "at 3", "[0, 1]");
  expectMistake(model + "guess: {x: f(-1)}", 6, "table f", "at -1", "[0, 1]");
  const auto outside = [&] { tableOf(model + "outputs: {y: f(x)}", {0.5, 1.5}); };
  EXPECT_THAT(outside, Refuses<InputError>("model.yaml:6", "table f", "at 1.5", "[0, 1]"));
  const Table guarded = tableOf(model + "outputs:\n  y: if(x < 1, f(x), 7)", {0.5, 1.5});
  EXPECT_THAT(guarded.rows, ElementsAre(AreNear({0.5, 1}), AreNear({1.5, 7})));
}

TEST(Tables, AreFoundBesideTheModelAndAreNotOverwritten) {
  const Folder folder;
  const std::string table = folder.write("f.csv", "x;f\n0;1\n2;2\n");
  const std::string model = folder.write("m.yaml", ramp + "tables: {f: {file: f.csv}}\noutputs: {f: f(x)}");
  for (const int ranks : {1, 2})
    EXPECT_NEAR(lscm({"solve", model, "--at", "1", "--json", "-"}, ranks).json()["values"]["f"][0], 1.5,
                1e-9);
  EXPECT_THAT(lscm({"solve", model, "--csv", table}).err, HasSubstr("would replace the table"));
}

TEST(Outputs, FollowTheVariablesAndDiscreteValuesInEveryFormat) {
  const Folder folder;
  const std::string model = folder.write("m.yaml", R"(
interval: [0, 1]
outputs: {pull: "u[3]''", energy: "u[3]'^2 + gain*u[3]^2", none: sqrt(-1 - t)}
discrete: {gain: 4}
variables: [u[3]]
equations: ["u[3]'' = -gain*u[3]"]
conditions: ["u[3](0) = 0", "u[3]'(0) = gain/2"]
)");
  const nlohmann::json json = lscm({"solve", model, "--at", "0.5", "--json", "-"}).json();
  EXPECT_NEAR(json["values"]["pull"][0], -4 * std::sin(1.0), 1e-6);
  EXPECT_NEAR(json["values"]["energy"][0], 4, 1e-7);
  EXPECT_TRUE(json["values"]["none"][0].is_null());
  EXPECT_EQ(json["error_estimates"].size(), 1U);
  EXPECT_EQ(json["events"], nlohmann::json::array());
  ASSERT_EQ(lscm({"solve", model, "--csv", folder / "a.csv", "--plot", folder / "a.svg"}).code, 0);
  EXPECT_THAT(contentOf(folder / "a.csv"), testing::StartsWith("t,u[3],gain,pull,energy,none\n"));
  EXPECT_THAT(contentOf(folder / "a.svg"), testing::AllOf(HasSubstr(">u[3]<"), HasSubstr(">energy<")));
  EXPECT_EQ(lscm({"solve", model, "--guess", folder / "a.csv"}).code, 0);
}

TEST(Outputs, NameEachMistake) {
  expectMistake(ramp + "outputs: {x: 2*x}", 5, "name of a variable");
  expectMistake(ramp + "outputs: {a: x''}", 5, "higher derivative");
  expectMistake(ramp + "outputs: {a: b, b: x}", 5, "unknown name \"b\"");
  expectMistake(ramp + "outputs: {t: x}", 5, "built in");
}

TEST(Outputs, JumpInAPlotAsTheSolutionDoes) {
  const Job job = jobOf(R"(
interval: [0, 1]
variables: [z]
equations:
  - z = if(t < 0.5, 0, 1)
breakpoints: [0.5]
outputs:
  late: if(t < 0.7123, 0, 1)
)");
  const Table curves = curvesOf(solve(job.problem, job.settings, self()), *job.columns);
  for (const auto& [column, time] : {std::pair(0, 0.5), std::pair(1, 0.7123)}) {
    std::size_t after = 0;
    while (curves.rows.at(after)[column] < 0.5) ++after;
    EXPECT_NEAR(curves.times.at(after - 1), time, 1e-5);
    EXPECT_NEAR(curves.times.at(after), time, 1e-5);
  }
}

TEST(EventSyntax, TakesEachKindOfComparisonAndEndsTheValuesAtAStop) {
  const Folder folder;
  const std::string model = folder.write("m.yaml", ramp + R"(discrete: {a: 1, b: 2}
events:
  - {when: x == 0.25, set: {a: b, b: a}}
  - {when: i < 2*x <= i + 0.1 for i in 1..2}
  - {when: floor(2*x) >= 3, stop: true}
)");
  const nlohmann::json json = lscm({"solve", model, "--samples", "3", "--json", "-"}).json();
  EXPECT_EQ(json["status"], "solved");
  std::vector<double> times;
  for (const nlohmann::json& event : json["events"]) times.push_back(event["t"]);
  ASSERT_THAT(times, AreNear({0.25, 0.5, 1, 1.5}));
  EXPECT_EQ(json["events"][2]["text"], "2 < 2*x <= 2 + 0.1");
  EXPECT_THAT(json["t"].get<std::vector<double>>(), AreNear({0, 1, 1.5}));
  EXPECT_EQ(json["values"]["a"], nlohmann::json({1, 2, 2}));
  EXPECT_EQ(json["values"]["b"], nlohmann::json({2, 1, 1}));
}

TEST(EventSyntax, NamesEachMistake) {
  const std::string model =
      "interval: [0, 1]\nparameters: {k: 1}\nvariables: [x, f]\nequations: [x'' = f, f = -x]\n"
      "discrete: {count: 0}\n";
  const auto event = [&model](const std::string& text) { return model + "events: [{" + text + "}]"; };
  expectMistake(event("when: x"), 6, "comparison");
  expectMistake(event("when: x = 0"), 6, "\"==\"");
  expectMistake(event("when: x != 0"), 6, "\"!=\"");
  expectMistake(event("when: k > 0"), 6, "constant");
  expectMistake(event("set: {x: 0}"), 6, "\"when\"");
  expectMistake(event("when: x < 0, sett: {x: 0}"), 6, "\"sett\"", "\"set\"");
  expectMistake(event("when: x < 0, stop: maybe"), 6, "true or false");
  expectMistake(event("when: x < 0,5"), 6, "decimal comma");
  expectMistake(event("when: x < 0, set: {f: 0}"), 6, "\"f\"", "equations decide");
  expectMistake(event("when: x < 0, set: {x'': 0}"), 6, "highest derivative");
  expectMistake(event("when: x < 0, set: {k: 0}"), 6, "parameter", "discrete");
  expectMistake(event("when: x < 0, set: {cont: 0}"), 6, "\"count\"");
  expectMistake(event("when: x''' < 0"), 6, "higher derivative");
  expectMistake(model + "guess: {x: count}", 6, "changes at events");
  expectMistake(model + "let: {a: count'}", 6, "prime");
}

/// An expression in t and two variables, with its switches. Inputs 1 and 10 of the graph are x and y.
class Switched {
 public:
  explicit Switched(const std::string& text)
      : names_(readModelFile(R"(
interval: [0, 1]
variables: [x, y]
discrete: {mode: 1}
tables:
  line: {points: [[-50, 1], [0, 0], [0.5, 2], [50, 3]]}
  stairs: {points: [[-50, 1], [0.25, 2], [50, 3]], interpolation: step}
equations: [x = 0, y = 0])",
                             "model.yaml"),
               {}),
        term_(names_.expression({text, "test"})),
        frozen(freeze(names_.graph(), {term_}, [&text](int /*root*/) { return text; })) {
    // A Discrete can be set once a problem knows it.
    LSCM::Problem owner = jobOf(ramp).problem;
    for (const LSCM::Switch& one : frozen.switches) owner.discrete(concat("s", &one), one.value);
  }

  double valueOf(Term term, double t, double x, double y) {
    std::vector<double> inputs(2 + mostPrimes + 1);
    inputs.front() = t;
    inputs[1] = x;
    inputs.back() = y;
    return Program(names_.graph(), {term})(inputs.data())[0];
  }

  /// The frozen value less the literal one, with each switch set in turn as its function says.
  double gap(double t, double x, double y) {
    for (std::size_t k = 0; k < frozen.switches.size(); ++k) {
      const LSCM::Switch& one = frozen.switches[k];
      const double g = valueOf(frozen.functions[k], t, x, y);
      if (std::isnan(g)) continue;
      const auto knots = std::upper_bound(one.knots.begin(), one.knots.end(), g) - one.knots.begin();
      one.value.set(one.kind == LSCM::Switch::Kind::Sign    ? (g > 0) - (g < 0)
                    : one.kind == LSCM::Switch::Kind::Floor ? std::floor(g)
                                                            : static_cast<double>(knots));
    }
    return valueOf(frozen.roots[0], t, x, y) - valueOf(term_, t, x, y);
  }

 private:
  Names names_;
  Term term_;

 public:
  const Frozen frozen;
};

std::string randomExpression(Random& random, int depth) {
  if (depth == 0) return std::array{"t", "x", "y", "mode", "0.5", "x"}[random.integer(0, 5)];
  const std::array forms{"@ + @",
                         "@ - @",
                         "-@",
                         "@*0.5",
                         "abs(@)",
                         "sign(@)",
                         "min(@, @)",
                         "max(@, @, @)",
                         "floor(@)",
                         "ceil(@)",
                         "mod(@, 2)",
                         "line(@)",
                         "stairs(@)",
                         "if(@ < @, @, @)",
                         "if(@ >= @, @, @)",
                         "if(@ == @, @, @)",
                         "if(@ != @, @, @)",
                         "if(@ < @ <= @, @, @)"};
  std::string text;
  for (const char c : std::string(forms[random.integer(0, forms.size() - 1)])) {
    text += c == '@' ? '(' + randomExpression(random, random.integer(0, depth - 1)) + ')' : std::string(1, c);
  }
  return text;
}

TEST(Freezing, KeepsTheValueOfRandomExpressions) {
  Random random(1);
  for (int round = 0; round < 500; ++round) {
    const std::string text = randomExpression(random, 4);
    Switched switched(text);
    // Multiples of 1/4 are exact, and often lie on a switch.
    const auto draw = [&random] { return random.integer(-6, 6) / 4.0; };
    for (int point = 0; point < 20; ++point)
      ASSERT_NEAR(switched.gap(draw(), draw(), draw()), 0, 1e-13) << text;
  }
}

TEST(Freezing, SharesAndDescribesSwitches) {
  using Kind = LSCM::Switch::Kind;
  const auto only = [](const std::string& text) {
    const std::vector<LSCM::Switch> switches = Switched(text).frozen.switches;
    EXPECT_EQ(switches.size(), 1U) << text;
    return std::tuple(switches.at(0).kind, switches.at(0).continuous, switches.at(0).inTime);
  };
  EXPECT_EQ(only("abs(x - y) + max(y, x) + abs(2*(y - x))"), std::tuple(Kind::Sign, true, false));
  EXPECT_EQ(only("abs(x) + sign(-x) + if(0 < x, 1, 2)"), std::tuple(Kind::Sign, false, false));
  EXPECT_EQ(only("x*mod(t, 2)"), std::tuple(Kind::Floor, false, true));
  EXPECT_EQ(only("line(t)"), std::tuple(Kind::Knots, true, true));
  EXPECT_EQ(only("stairs(x)"), std::tuple(Kind::Knots, false, false));
  EXPECT_TRUE(Switched("if(mode > 0, x, y) + abs(mode)").frozen.switches.empty());
}

TEST(Freezing, GivesNaNForASwitchInABranchThatIsNotTaken) {
  Switched switched("if(t < 1, abs(x), y)");
  ASSERT_EQ(switched.frozen.switches.size(), 2U);
  ASSERT_EQ(switched.gap(0, 3, 0), 0);
  EXPECT_EQ(switched.valueOf(switched.frozen.functions[1], 0, 3, 0), 3);
  ASSERT_EQ(switched.gap(2, 3, 0), 0);
  EXPECT_TRUE(std::isnan(switched.valueOf(switched.frozen.functions[1], 2, 3, 0)));
}

TEST(BatchSections, HaveColumnsByNameWhereAnArrayVaries) {
  const Folder folder;
  const std::string model = folder.write(
      "m.yaml", arrayHead + "  - u[i] = i*t for i in 1..n\noutputs: {s: sum(u[i] for i in 1..n)}");
  ASSERT_EQ(lscm({"batch", model, "--sweep", "n=1:2:2", "--out", folder / "out"}).code, 0);
  const std::string table = contentOf(folder / "out/results.csv");
  std::smatch cells;
  ASSERT_TRUE(std::regex_match(table, cells,
                               std::regex(R"(case,n,status,u\[1\]\(1\),u\[2\]\(1\),s\(1\)\n)"
                                          R"(1,1,solved,[^,]+,,(.+)\n2,2,solved,[^,]+,[^,]+,(.+)\n)")))
      << table;
  EXPECT_THAT((std::vector{std::stod(cells[1]), std::stod(cells[2])}), AreNear({1, 3}));
}

TEST(BatchSections, GiveTheValuesWhereAnEventStopsTheRun) {
  const Folder folder;
  const std::string model =
      folder.write("m.yaml", ramp + "parameters: {k: 1}\nevents: {when: x > k, stop: true}");
  ASSERT_EQ(lscm({"batch", model, "--sweep", "k=0.5:3:2", "--out", folder / "out"}).code, 0);
  const Sheet results = readSheet(contentOf(folder / "out/results.csv"), "results.csv",
                                  {{"t(end)", "x(end)"}, "result", "case", true});
  EXPECT_THAT(results.values, AreNear({0.5, 0.5, 2, 2}));
}

TEST(BatchSections, AreNoticedWhenTheyChange) {
  const Folder folder;
  const std::string head = ramp + "parameters: {k: 1}\ntables: {f: {file: f.csv}}\n";
  const std::string all = head + "discrete: {d: 0}\noutputs: {y: f(x)}\nbounds: {x: [-1, 9]}\n";
  const auto run = [&folder](const std::string& model, const std::string& table) {
    folder.write("f.csv", table);
    return lscm({"batch", folder.write("m.yaml", model), "--sweep", "k=1:2:2", "--out", folder / "out"});
  };
  const std::string table = "0,0\n2,1\n";
  ASSERT_EQ(run(all, table).code, 0);
  EXPECT_THAT(run(all, "x;f\r\n0;0\r\n2;1,0\r\n").out, HasSubstr("2 kept"));
  EXPECT_THAT(run(all, "0,0\n2,1.5\n").err, HasSubstr("tables"));
  EXPECT_THAT(run(all + "events: {when: x > 1}", table).err, HasSubstr("events"));
  for (const auto& [from, to, section] : {std::tuple("d: 0", "d: 1", "discrete"),
                                          std::tuple("y:", "z:", "outputs"), std::tuple("9", "8", "bounds")})
    EXPECT_THAT(run(std::regex_replace(all, std::regex(from), to), table).err, HasSubstr(section));
}

TEST(BatchSections, AreNotMissedInAFolderThatDoesNotListThem) {
  const Folder folder;
  const std::string model = ramp + "parameters: {k: 1}\nbounds: {x: [-1, 9]}\n";
  const auto run = [&folder](const std::string& text) {
    return lscm({"batch", folder.write("m.yaml", text), "--sweep", "k=1:2:2", "--out", folder / "out"});
  };
  ASSERT_EQ(run(model).code, 0);
  nlohmann::json job = nlohmann::json::parse(contentOf(folder / "out/job.json"));
  job.erase("sections");
  folder.write("out/job.json", job.dump());
  EXPECT_THAT(run(model).out, HasSubstr("2 kept"));
  EXPECT_THAT(run(model + "outputs: {y: x}").err, HasSubstr("outputs"));
}

}  // namespace
