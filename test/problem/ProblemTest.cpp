#include <cmath>

#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;

namespace {

Problem make(std::vector<std::string> names, LSCM::Interval interval, std::vector<int> differentiated) {
  const auto nothing = [](auto /*t*/, auto /*out*/) {};
  return Problem::linear(std::move(names), interval, std::move(differentiated), nothing, nothing, nothing);
}

TEST(Problem, RefusesBadNamesIntervalsAndIndices) {
  EXPECT_THAT([] { make({}, {0, 1}, {}); }, Refuses<std::invalid_argument>("at least one"));
  EXPECT_THAT([] { make({"x", "x"}, {0, 1}, {}); }, Refuses<std::invalid_argument>("\"x\""));
  EXPECT_THAT([] { make({"x"}, {2, 2}, {}); }, Refuses<std::invalid_argument>("[2, 2]"));
  EXPECT_THAT([] { make({"x"}, {0, INFINITY}, {}); }, Refuses<std::invalid_argument>("finite"));
  EXPECT_THAT([] { make({"x"}, {0, 1}, {3}); }, Refuses<std::invalid_argument>("unknown 3", "0 to 0"));
  EXPECT_THAT([] { make({"x"}, {0, 1}, {0, 0}); }, Refuses<std::invalid_argument>("twice"));
}

TEST(Problem, RefusesBadConditions) {
  Problem problem = make({"speed", "y"}, {0, 1}, {0});
  EXPECT_THAT([&] { problem.fix("sped", 0, 1); }, Refuses<std::invalid_argument>("\"sped\"", "\"speed\""));
  EXPECT_THAT([&] { problem.fix("y", 2, 1); }, Refuses<std::out_of_range>("y(2) = 1", "[0, 1]"));
  EXPECT_THAT([&] { problem.fix("y", 0, NAN); }, Refuses<std::invalid_argument>("not finite"));
  EXPECT_THAT(([&] {
                problem.boundaryConditions({{1, 0, 0}}, {}, {1});
              }),
              Refuses<std::invalid_argument>("Ga", "size 3", "2 unknowns"));
  EXPECT_THAT(([&] {
                problem.boundaryConditions({}, {{1, 0}}, {1, 2});
              }),
              Refuses<std::invalid_argument>("Gb", "1 row", "size 2"));
}

TEST(Problem, CopiesAreIndependent) {
  const auto one = [](auto /*t*/, auto matrix) { matrix(0, 0) = 1; };
  Problem first = Problem::linear({"x"}, {0, 1}, {0}, one, one, [](auto /*t*/, auto /*q*/) {});
  Problem second = first;
  first.fix("x", 0, 1);
  second.fix("x", 0, 2);
  EXPECT_NEAR(solve(first, fixed(12, 1))("x", 1), std::exp(-1), 1e-13);
  EXPECT_NEAR(solve(second, fixed(12, 1))("x", 1), 2 * std::exp(-1), 1e-13);
}

TEST(Problem, TakesCallbacksInDoubleAlone) {
  const auto one = [](double /*t*/, LSCM::MatrixView<double> matrix) { matrix(0, 0) = 1; };
  Problem problem =
      Problem::linear({"x"}, {0, 1}, {0}, one, one, [](double /*t*/, LSCM::VectorView<double> /*q*/) {});
  EXPECT_NEAR(solve(problem.fix("x", 0, 1), fixed(12, 1).set("Refinement", "Extended"))("x", 1), std::exp(-1),
              1e-13);
}

}  // namespace
