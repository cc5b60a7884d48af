#include <Sacado_Fad_SimpleFad.hpp>

#include "command/expression/Parser.hpp"
#include "command/expression/Program.hpp"
#include "support/Support.hpp"

using namespace LSCM::Command;
using Dual = Sacado::Fad::SimpleFad<double>;

namespace {

/// a, b and c are the inputs 0, 1 and 2.
struct Letters : Scope {
  explicit Letters(Graph& target) : graph(target) {}
  bool takesArgument(const std::string& /*name*/) const override { return false; }
  Term resolve(const std::string& name, int /*primes*/, std::optional<Term> /*argument*/) override {
    return graph.input(name[0] - 'a');
  }
  Range indicesOf(const std::string& name) const override { throw Refusal{name + " is not an array"}; }
  void reserve(const Located& /*source*/, double /*bytes*/) override {}
  Graph& graph;
};

Term parse(const std::string& text, Graph& graph) {
  Letters letters(graph);
  return parseExpression({text, "test"}, graph, letters);
}

long double constantOf(const std::string& text) {
  Graph graph(0);
  return graph.valueOf(parse(text, graph)).value();
}

/// A random expression, with its value and derivatives from Sacado.
struct Sample {
  std::string text;
  Dual value;
};

Sample draw(Support::Random& random, int depth, const std::vector<double>& point) {
  if (depth == 0) {
    const int choice = random.integer(0, 7);
    const double number = std::array{0.0, 1.0, 2.0, 0.5, 1.25}[choice % 5];
    if (choice >= 4) return {std::to_string(number), Dual(number)};
    return {std::string(1, "abc"[choice % 3]), Dual(3, choice % 3, point[choice % 3])};
  }
  const Sample x = draw(random, depth - 1, point);
  const Sample y = draw(random, random.integer(0, depth - 1), point);
  const std::string u = '(' + x.text + ')';
  const std::string v = '(' + y.text + ')';
  const Dual& p = x.value;
  const Dual& q = y.value;
  // Arguments that every function accepts: `above` exceeds 1, and `within` lies inside (-1, 1).
  const Sample above{"(2 + " + u + "^2)", 2 + p * p};
  const Sample within{"(sin" + u + "/2)", sin(p) / 2};
  const std::vector<Sample> choices{
      {u + " + " + v, p + q},
      {u + " - " + v, p - q},
      {u + "*" + v, p * q},
      {v + "/" + above.text, q / above.value},
      {"-" + u + "**2", -p * p},
      {u + "^3", p * p * p},
      {above.text + "^-2", 1 / (above.value * above.value)},
      {above.text + "^cos" + v, pow(above.value, cos(q))},
      {"atan2(" + v + ", " + above.text + ")", atan2(q, above.value)},
      {"tan" + within.text, tan(within.value)},
      {"asin" + within.text, asin(within.value)},
      {"acos" + within.text, acos(within.value)},
      {"atanh" + within.text, atanh(within.value)},
      {"sinh" + within.text, sinh(within.value)},
      {"cosh" + within.text, cosh(within.value)},
      {"exp" + within.text, exp(within.value)},
      {"expm1" + within.text, exp(within.value) - 1},
      {"log1p" + within.text, log(1 + within.value)},
      {"atan" + u, atan(p)},
      {"tanh" + u, tanh(p)},
      {"asinh" + u, asinh(p)},
      {"acosh" + above.text, acosh(above.value)},
      {"sqrt" + above.text, sqrt(above.value)},
      {"cbrt" + above.text, pow(above.value, 1.0 / 3)},
      {"log" + above.text, log(above.value)},
      {"log10" + above.text, log10(above.value)},
      {"sec" + within.text, 1 / cos(within.value)},
      {"abs(" + u + " - 0.123)", abs(p - 0.123)},
      {"min(" + u + ", " + v + " + 0.123)", min(p, q + 0.123)},
      {"max(" + u + ", " + v + " + 0.123)", max(p, q + 0.123)},
      {"if(" + u + " < 0.123, " + v + ", 2*" + u + ")", p < 0.123 ? q : 2 * p},
      {"erf" + u, Dual(p, std::erf(p.val()), std::exp(-p.val() * p.val()) * 2 / std::sqrt(std::acos(-1.0)))},
      {"mod(" + u + " + 0.123, 3)", p + 0.123 - 3 * std::floor((p.val() + 0.123) / 3)}};
  return choices[random.integer(0, 2) == 0 ? random.integer(0, 3)
                                           : random.integer(0, static_cast<int>(choices.size()) - 1)];
}

template <class Real>
void expectAgreement(unsigned seed) {
  constexpr int count = 5;
  Support::Random points(seed + 1000000);
  std::vector<Real> inputs(3 * count);
  std::vector<Sample> expected;
  for (int p = 0; p < count; ++p) {
    const std::vector<double> point{points.real(), points.real(), points.real()};
    for (int i = 0; i < 3; ++i) inputs[i * count + p] = point[i];
    Support::Random shape(seed);
    expected.push_back(draw(shape, 1 + static_cast<int>(seed % 5), point));
  }
  Graph graph(0);
  std::vector<Term> outputs(4, graph.constant(0));
  outputs[3] = parse(expected[0].text, graph);
  const std::map<int, Term> gradient = differentiate(graph, {outputs[3]}, 0)[0];
  for (const auto& [input, term] : gradient) outputs[input] = term;
  std::vector<Real> results(4 * count);
  Program(graph, outputs)
      .run<Real>(
          count, [&](int i) { return &inputs[i * count]; },
          [&](std::size_t i) { return &results[i * count]; });
  for (int p = 0; p < count; ++p) {
    for (int i = 0; i < 4; ++i) {
      const double wanted = i == 3 ? expected[p].value.val() : expected[p].value.dx(i);
      ASSERT_NEAR(static_cast<double>(results[i * count + p]), wanted, 1e-11 * (1 + std::abs(wanted)))
          << expected[0].text << ", output " << i;
    }
  }
}

TEST(Expression, ValuesAndDerivativesAgreeWithAPlainEvaluator) {
  for (unsigned seed = 0; seed < 1500; ++seed)
    seed % 2 == 0 ? expectAgreement<double>(seed) : expectAgreement<long double>(seed);
}

TEST(Expression, FollowsTheUsualPrecedence) {
  for (const auto& [text, value] :
       std::vector<std::pair<std::string, long double>>{{"-3^2", -9},
                                                        {"2^3^2", 512},
                                                        {"2**-1", 0.5},
                                                        {"1/2", 0.5},
                                                        {"8/4/2", 1},
                                                        {"1 - 2 - 3", -4},
                                                        {"2*-3", -6},
                                                        {"1d-3", 1e-3L},
                                                        {".5E1", 5},
                                                        {"if(1 < 2 <= 2, 7, 8)", 7},
                                                        {"if(1 != 1, 7, 8)", 8},
                                                        {"if(1 >= 2, 7, 8)", 8},
                                                        {"max(1, 5, 3)", 5},
                                                        {"ceil(1.5)", 2}})
    EXPECT_EQ(constantOf(text), value) << text;
}

TEST(Expression, FoldsConstantsAndSharesTerms) {
  Graph graph(0);
  EXPECT_EQ(parse("sin(a)*sin(a) + (2*3 - 1)*sin(a*1 + 0)", graph), parse("sin(a)*sin(a) + 5*sin(a)", graph));
  EXPECT_NE(parse("5*sin(a)", graph), parse("6*sin(a)", graph));
}

TEST(Expression, HasNoNaNInADerivativeThatExists) {
  Graph graph(0);
  const Term term = parse("sqrt(max(a, 0)) + if(a > 0, log(a), a) + abs(a + 1)^2.5", graph);
  const double a = -1;
  EXPECT_EQ(Program(graph, {differentiate(graph, {term}, 0)[0].at(0)})(&a)[0], 1);
}

}  // namespace
