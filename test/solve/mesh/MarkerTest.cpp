#include <gmock/gmock.h>

#include "solve/mesh/Marker.hpp"

using namespace LSCM::Details;
using testing::ElementsAre;

namespace {

constexpr double target = 1e-8;

std::vector<LocalError> errorsOf(const std::vector<double>& sizes) {
  std::vector<LocalError> errors(sizes.size());
  for (std::size_t i = 0; i < sizes.size(); ++i) errors[i] = {sizes[i], sizes[i] / 10, 1e-20};
  return errors;
}

TEST(Marker, SplitsWhatMissesTheTargetAsTheOrderPredicts) {
  // At order 10, halving gains a factor of 1024.
  const Marking marking = mark(errorsOf({1e-9, 2e-7, 1e-6, 1.5e-5}), target, target, 10, 1);
  EXPECT_THAT(marking.parts, ElementsAre(1, 2, 2, 3));
  EXPECT_TRUE(marking.widespread);
}

TEST(Marker, SplitsOnlyTheWorstWhileALayerIsUnresolved) {
  const Marking marking = mark(errorsOf({1e-5, 1e-5, 1e-5, 0.5}), target, target, 10, 1);
  EXPECT_THAT(marking.parts, ElementsAre(1, 1, 1, 3));
  EXPECT_FALSE(marking.widespread);
}

TEST(Marker, LeavesAnIntervalAtItsRoundingFloor) {
  EXPECT_THAT(mark({{1e-5, 1e-16, 1e-16}}, target, target, 10, 3).parts, ElementsAre(1));
}

TEST(Marker, SumsTheResiduals) {
  const ErrorSummary summary = summarise(errorsOf({1e-2, 3e-2}), target);
  EXPECT_DOUBLE_EQ(summary.spread, 4e-3);
  EXPECT_DOUBLE_EQ(summary.ratio, 3e6);
  EXPECT_FALSE(summary.isAsymptotic());
}

TEST(Marker, SplitsEvenlyAndKnowsWhenItCannot) {
  const Mesh mesh{{0, 1, 4}};
  EXPECT_THAT(split(mesh, {1, 3}).points.all(), ElementsAre(0, 1, 2, 3, 4));
  EXPECT_THAT(partsWithin(mesh, 0.9, 100), ElementsAre(2, 4));
  EXPECT_THAT(partsWithin(mesh, infinity, 100), ElementsAre(1, 1));
  const Mesh fine{{0, 1, 1 + 1e-15, 2}};
  EXPECT_EQ(unsplittable(fine, {2, 2, 2}), 1);
  EXPECT_FALSE(unsplittable(fine, {2, 1, 2}));
}

TEST(Marker, GradesBothEnds) {
  EXPECT_THAT(gradedAtEnds({{0, 1, 2}}).points.all(),
              testing::Pointwise(testing::DoubleEq(), {0.0, 0.001, 0.01, 0.1, 1.0, 1.9, 1.99, 1.999, 2.0}));
}

}  // namespace
