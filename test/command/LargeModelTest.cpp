#include <algorithm>
#include <cmath>

#include "base/Access.hpp"
#include "base/Noise.hpp"
#include "command/Tools.hpp"
#include "command/input/Names.hpp"
#include "command/output/Formats.hpp"
#include "problem/ProblemData.hpp"

using namespace Support;
using LSCM::Command::InputError;
using LSCM::Details::concat;
using testing::HasSubstr;

namespace {

/// x0' is the sum of all unknowns, and xi' = x(i-1) xi for the others.
std::string chainOf(int size) {
  std::string variables = "x0";
  std::string sum = "x0";
  std::string equations;
  for (int i = 1; i < size; ++i) {
    const std::string x = 'x' + std::to_string(i);
    variables += ", " + x;
    sum += " + " + x;
    equations += concat("  - ", x, "' = x", i - 1, '*', x, '\n');
  }
  return concat("interval: [0, 1]\nvariables: [", variables, "]\nequations:\n  - x0' = ", sum, '\n',
                equations);
}

std::shared_ptr<const LSCM::Model> modelOf(const std::string& text) {
  return LSCM::Details::Access::data(jobOf(text).problem)->model;
}

std::vector<double> noiseOf(int size, int seed) {
  std::vector<double> values(size);
  for (int i = 0; i < size; ++i) values[i] = LSCM::Details::noise(seed * size + i);
  return values;
}

TEST(LargeModel, ListsItsDerivativesInOrderWithThoseThatVanishAtThePoint) {
  const auto model = modelOf("{interval: [0, 1], variables: [a, b], equations: [b' + 3*a' = t*b, a*b = 1]}");
  const std::vector<double> x{0, 5};
  std::vector<LSCM::Partials> partials;
  ASSERT_TRUE(model->sparseDerivatives(2, x.data(), x.data(), partials));
  using testing::FieldsAre;
  EXPECT_THAT(partials, testing::ElementsAre(FieldsAre(0, 0, 0, 3), FieldsAre(0, 1, -2, 1),
                                             FieldsAre(1, 0, 5, 0), FieldsAre(1, 1, 0, 0)));
}

// Differentiating the long sum term by term would take 2 10^8 operations, far beyond the limit.
TEST(LargeModel, EvaluatesThousandsOfEquationsAtAnyNumberOfPoints) {
  const int m = 20'000;
  const auto model = modelOf(chainOf(m));
  for (const int count : {1, 4, 12, 1, 17, 5}) {
    const std::vector<double> t(count);
    const std::vector<double> x = noiseOf(m * count, 0);
    const std::vector<double> dx = noiseOf(m * count, 1);
    std::vector<double> f(x.size());
    model->residual({count, t.data(), x.data(), dx.data()}, f.data());
    for (int k = count; k < m * count; ++k) ASSERT_NEAR(f[k], dx[k] - x[k - count] * x[k], 1e-15);
  }
  const std::vector<double> x = noiseOf(m, 0);
  std::vector<LSCM::Partials> partials;
  model->sparseDerivatives(0, x.data(), x.data(), partials);
  ASSERT_EQ(partials.size(), 3U * m - 2);
  for (const auto& [i, j, dfdx, dfddx] : partials) {
    ASSERT_EQ(dfdx, i == 0 ? -1 : -x[i == j ? i - 1 : i]);
    ASSERT_EQ(dfddx, i == j ? 1 : 0);
  }
}

TEST(LargeModel, GoesToTheMostVariablesAndNoFurther) {
  LSCM::Command::ModelFile file;
  for (int i = 0; i < 100'000; ++i) file.variables.push_back({'x' + std::to_string(i), "here"});
  EXPECT_NO_THROW(LSCM::Command::Names(file, {}));
  file.variables.push_back({"y", "here"});
  EXPECT_THAT([&] { LSCM::Command::Names(file, {}); }, Refuses<InputError>("limit of 100000 variables"));
}

TEST(LargeModel, MayWorkInProportionToItsText) {
  EXPECT_THROW(LSCM::Command::Graph(1000).spend(11'000'000), std::length_error);
  EXPECT_NO_THROW(LSCM::Command::Graph(1'000'000).spend(11'000'000));
}

TEST(LargeModel, PrintsSomeVariablesAndWritesAll) {
  std::vector<std::string> names(5000);
  for (std::size_t j = 0; j < names.size(); ++j) names[j] = 'x' + std::to_string(j);
  LSCM::Command::Table table(names, {0});
  table.rows[0] = noiseOf(5000, 0);
  const std::string text = asText(table);
  EXPECT_LT(std::count(text.begin(), text.end(), '\n'), 10);
  EXPECT_THAT(text, testing::AllOf(HasSubstr(" x0 "), HasSubstr(" x4999\n"), HasSubstr("12 of 5000")));
  const nlohmann::json values = nlohmann::json::parse(LSCM::Command::dump(asJson(table)));
  EXPECT_EQ(values.size(), names.size());
  EXPECT_EQ(values["x1234"][0], table.rows[0][1234]);
}

}  // namespace
