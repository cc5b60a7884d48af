#include <cmath>

#include "paper/Problems.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Problem;

namespace {

auto solving(const ParameterList& parameters) {
  return [parameters] { solve(Paper::campbellMoore(1).problem, parameters); };
}

ParameterList withMesh(const std::vector<double>& points) {
  return ParameterList().set("Mesh", Teuchos::Array<double>(points));
}

/// x' + B(t) x = 0 on [0, 1].
template <class B>
auto solvingWith(B b) {
  return [b] {
    const auto one = [](auto /*t*/, auto a) { a(0, 0) = 1; };
    solve(Problem::linear({"x"}, {0, 1}, {0}, one, b, [](auto /*t*/, auto /*q*/) {}).fix("x", 0, 1),
          fixed(3, 10));
  };
}

TEST(BadInputOnRanks, NamesTheNearestParameterAndValue) {
  using Invalid = std::invalid_argument;
  EXPECT_THAT(solving(fixed(3, 2).set("Degre", 3)), Refuses<Invalid>("\"Degre\"", "\"Degree\""));
  EXPECT_THAT(solving(fixed(3, 2).set("Nodes", "radeau")),
              Refuses<Invalid>("\"radeau\"", "nearest is \"Radau\""));
  EXPECT_THAT(solving(fixed(0, 2)), Refuses<Invalid>("\"Degree\" is 0"));
  EXPECT_THAT(solving(fixed(3, 2).set("Degree", 2.5)), Refuses<Invalid>("2.5", "whole"));
  EXPECT_THAT(solving(fixed(3, 2).set("Condition Weight", -1)), Refuses<Invalid>("-1", "positive"));
}

TEST(BadInput, TheValidParametersAreValid) {
  ParameterList parameters = *LSCM::Solver::getValidParameters();
  for (const auto& entry : parameters)
    EXPECT_THAT(entry.second.docString(), testing::Not(testing::IsEmpty()));
  const LSCM::Report report = solve(Paper::indexThree().problem, parameters.set("Intervals", 3)).report();
  EXPECT_EQ(report.status, LSCM::Status::Solved);
  EXPECT_FALSE(report.errorEstimate) << "The defaults put no tolerance in force on a fixed mesh.";

  ParameterList valid;
  valid.set("LSCM", *LSCM::Solver::getValidParameters());
  ParameterList given;
  given.sublist("LSCM").set("Intervals", 4);
  EXPECT_NO_THROW(given.validateParameters(valid));
}

TEST(BadInputOnRanks, RefusesBadMeshes) {
  EXPECT_THAT(solving(withMesh({0, 0.6, 0.4, 1})), Refuses<std::invalid_argument>("point 2 is 0.4", "0.6"));
  EXPECT_THAT(solving(withMesh({0, 0.5, 2})), Refuses<std::invalid_argument>("0 to 2", "[0, 1]"));
  EXPECT_THAT(solving(withMesh({0, 1}).set("Intervals", 4)), Refuses<std::invalid_argument>("4", "2 points"));
}

TEST(BadInputOnRanks, RefusesTooFewNodesAtHigherIndex) {
  EXPECT_THAT(solving(fixed(5, 4).set("Collocation Points", 5)),
              Refuses<std::invalid_argument>("M = 5", "N = 5", "index"));
  EXPECT_THAT(solving(fixed(5, 4).set("Collocation Points", 4)),
              Refuses<std::invalid_argument>("M = 4", "N = 5"));
}

TEST(BadInputOnRanks, RefusesSizesBeforeAllocating) {
  EXPECT_THAT(solving(fixed(20, 2000000000)),
              Refuses<std::length_error>("2000000000 intervals", "147 x 146", "GiB"));
  EXPECT_THAT(solving(fixed(5, 1).set("Intervals", 1LL << 40)),
              Refuses<std::invalid_argument>("\"Intervals\""));
  EXPECT_THAT([] { LSCM::Solver(world(), fixed(20, 2000000000)).assemble(Paper::indexFour().problem); },
              Refuses<std::length_error>("overflow"));
}

TEST(BadInputOnRanks, RefusesTimesOutsideTheSolution) {
  const LSCM::Solution solution = solve(Paper::indexThree().problem, fixed(4, 10));
  EXPECT_THAT([&] { solution.at(1.5); }, Refuses<std::out_of_range>("1.5", "[0, 1]"));
  EXPECT_THAT([&] { solution.sample({0, NAN}); }, Refuses<std::out_of_range>("nan"));
  if (world()->getSize() == 1) return;
  EXPECT_THAT([&] { solution.at(world()->getRank() == 0 ? 1 : 0); }, Refuses<std::out_of_range>("sample"));
  EXPECT_THAT([&] { solution.sample({0.1 * world()->getRank()}); },
              Refuses<std::invalid_argument>("same times"));
}

TEST(BadInputOnRanks, NamesTheTimeAndEntryOfANaN) {
  EXPECT_THAT(solvingWith([](auto t, auto b) { b(0, 0) = t > 0.9 ? NAN : 1; }),
              Refuses<std::domain_error>("B(0, 0) = nan", "t = 0.9"));
}

TEST(BadInputOnRanks, NamesAnIndexOutOfRange) {
  EXPECT_THAT(solvingWith([](auto /*t*/, auto b) { b(1, 0) = 1; }),
              Refuses<std::out_of_range>("B(1, 0)", "1 x 1"));
}

TEST(BadInputOnRanks, AnExceptionOnOneRankReachesAll) {
  EXPECT_THAT(solvingWith([](auto t, auto /*b*/) {
                if (t > 0.95) throw std::runtime_error("the table ends");
              }),
              Refuses<std::runtime_error>("the table ends"));
  const LSCM::Solution solution = solve(Paper::indexThree().problem, fixed(4, 10));
  const auto exact = [](auto t, auto /*x*/, auto /*dx*/) {
    if (t < 0.01) throw std::runtime_error("too early");
  };
  EXPECT_THAT([&] { solution.errors(exact); }, Refuses<std::runtime_error>("too early"));
}

}  // namespace
