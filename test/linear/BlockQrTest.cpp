#include "paper/Problems.hpp"
#include "support/RandomProblem.hpp"

using namespace Support;

namespace {

TEST(BlockQrOnRanks, AgreesWithADenseConstrainedSolve) {
  for (unsigned seed = 0; seed < 60; ++seed) {
    const RandomProblem random(seed);
    std::vector<double> times = random.mesh;
    for (std::size_t i = 1; i < random.mesh.size(); ++i) times.push_back(0.3 * times[i - 1] + 0.7 * times[i]);
    for (const char* refinement : {"None", "Working", "Extended"}) {
      std::vector<double> values;
      for (const LSCM::State& state :
           solve(random.problem(), random.parameters().set("Refinement", refinement)).sample(times))
        values.insert(values.end(), state.x.begin(), state.x.end());
      ASSERT_THAT(values, testing::Pointwise(testing::DoubleNear(1e-9), random.referenceAt(times)))
          << "seed " << seed;
    }
  }
}

TEST(BlockQrOnRanks, GivesTheAnswerOfOneRank) {
  // With fewer intervals than ranks, some own nothing.
  for (const int intervals : {1, 2, 4, 7, 33}) {
    for (const Paper::Example& example : {Paper::campbellMoore(1), Paper::indexThree(), Paper::indexFour()}) {
      const ParameterList parameters = fixed(5, intervals).set("Refinement", "Extended");
      EXPECT_LT(distance(solve(example.problem, parameters), solve(example.problem, parameters, self())),
                1e-10)
          << intervals;
    }
  }
}

TEST(BlockQrOnRanks, TakesEntriesThatAppearOnlyAfterTheFirstBlocksAreFactored) {
  // x_i' + c(t) x_(3 - i) = q_i has the solution x_i = t^(i + 1), where c is zero before t = 0.99.
  const auto coupling = [](auto t) { return t > 0.99 ? 1000 * (t - 0.99) : 0; };
  const auto a = [](auto /*t*/, auto A) { A(0, 0) = A(1, 1) = A(2, 2) = A(3, 3) = 1; };
  const auto b = [=](auto t, auto B) { B(0, 3) = B(1, 2) = B(2, 1) = B(3, 0) = coupling(t); };
  const auto q = [=](auto t, auto values) {
    for (int i = 0; i < 4; ++i) values[i] = (i + 1) * std::pow(t, i) + coupling(t) * std::pow(t, 4 - i);
  };
  LSCM::Problem problem = LSCM::Problem::linear({"a", "b", "c", "d"}, {0, 1}, {0, 1, 2, 3}, a, b, q);
  problem.fix("a", 0, 0).fix("b", 0, 0).fix("c", 0, 0).fix("d", 0, 0);
  const ParameterList parameters = fixed(4, 400).set("Refinement", "None").set("Checks", false);
  EXPECT_THAT(solve(problem, parameters).sample({1})[0].x, testing::Each(testing::DoubleNear(1, 1e-11)));
}

TEST(BlockQrOnRanks, SolvesDifferentProblemsOnSubCommunicators) {
  const int colour = world()->getRank() % 2;
  const Comm part = world()->split(colour, -world()->getRank());
  const Paper::Example example = colour == 0 ? Paper::campbellMoore(5) : Paper::indexFour();
  const ParameterList parameters = unscaled(5, colour == 0 ? 80 : 20).set("Functional", "Collocation");
  // The published errors.
  EXPECT_NEAR(
      solve(example.problem, parameters, part).errors(example.exact).h1 / (colour == 0 ? 8.50e-7 : 6.49e-7),
      1, 0.01);
}

TEST(BlockQrOnRanks, ReportsAnUnknownThatOccursNowhere) {
  const auto one = [](auto /*t*/, auto matrix) { matrix(0, 0) = 1; };
  LSCM::Problem problem =
      LSCM::Problem::linear({"x", "y"}, {0, 1}, {0}, one, one, [](auto /*t*/, auto /*q*/) {});
  const LSCM::Solution solution = solve(problem.fix("x", 0, 1), fixed(4, 3));
  EXPECT_EQ(solution.status(), LSCM::Status::Singular);
  EXPECT_FALSE(solution.exists());
  EXPECT_THAT([&] { solution.at(0); }, Refuses<std::logic_error>("singular", solution.report().message));
}

}  // namespace
