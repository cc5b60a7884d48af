#include "linear/block/Tiles.hpp"
#include "support/Support.hpp"

using namespace LSCM::Details;

namespace {

struct Outcome {
  std::vector<double> factors;
  std::vector<double> solutions;
};

/// Factors seeded staircase matrices, and solves each for a seeded right-hand side.
Outcome run(const Kernels& kernels, unsigned seed, int lanes) {
  Support::Random random(seed);
  const int columns = random.integer(1, 40);
  const int rows = columns + random.integer(0, 9);
  Tiles tiles(kernels, lanes, rows, columns, lanes);
  Profile& profile = tiles.profile();
  for (int j = 0; seed % 2 == 0 && j < columns; ++j) {
    profile.begin[j] = random.integer(0, j);
    profile.end[j] = std::min(rows, j + random.integer(1, 12));
  }
  profile.makeStaircase();
  const int emptyColumn = seed % 5 == 0 ? random.integer(0, columns - 1) : -1;
  tiles.zero(0);
  Buffer y(tiles.vectorSize());
  y.zero();
  for (int item = 0; item < lanes; ++item) {
    for (int j = 0; j < columns; ++j)
      for (int i = profile.begin[j]; i < profile.end[j] && j != emptyColumn; ++i)
        tiles.at(item, i, j) = random.real() + (i == j ? 5 : 0);
    for (int i = 0; i < rows; ++i) y.data()[i * lanes + item] = random.real();
  }
  tiles.factor(0);
  tiles.reflect(0, y.data());
  tiles.substitute(0, random.integer(0, columns), y.data());
  return {{tiles.tile(0), tiles.tile(0) + tiles.tileSize()}, {y.data(), y.data() + y.size()}};
}

TEST(Kernels, ThePlainOneFitsALineThroughThreePoints) {
  Tiles tiles(plainKernels, 1, 3, 2, 1);
  tiles.zero(0);
  for (int i = 0; i < 3; ++i) {
    tiles.at(0, i, 0) = 1;
    tiles.at(0, i, 1) = i;
  }
  std::vector<double> y{6, 0, 0, 0};
  tiles.factor(0);
  tiles.reflect(0, y.data());
  tiles.substitute(0, 2, y.data());
  EXPECT_NEAR(y[0], 5, 1e-14);
  EXPECT_NEAR(y[1], -3, 1e-14);
  EXPECT_NEAR(std::abs(y[2]), std::sqrt(6), 1e-14);
}

TEST(Kernels, AllThatThisProcessorRunsAgreeWithThePlainOne) {
  if (availableKernels().size() == 1) GTEST_SKIP() << "This processor runs only the plain kernels.";
  for (const Kernels* const kernels : availableKernels()) {
    if (kernels == &plainKernels) continue;
    for (unsigned seed = 0; seed < 300; ++seed) {
      for (const int lanes : {1, kernels->lanes}) {
        SCOPED_TRACE(testing::Message() << kernels->lanes << " wide, seed " << seed << ", lanes " << lanes);
        const Outcome expected = run(plainKernels, seed, lanes);
        const Outcome actual = run(*kernels, seed, lanes);
        ASSERT_THAT(actual.factors, testing::Pointwise(testing::DoubleNear(1e-12), expected.factors));
        ASSERT_THAT(actual.solutions, testing::Pointwise(testing::DoubleNear(1e-11), expected.solutions));
      }
    }
  }
}

}  // namespace
