#include "solve/setup/Guess.hpp"
#include "solve/verify/Misses.hpp"
#include "support/Inside.hpp"

using namespace LSCM::Details;
using Support::Inside;

namespace {

TEST(Misses, AreMeasuredAgainstTheTermsAndExcusedByTheError) {
  // x = 1.1 misses x(0) = 1 by 0.1, of terms that are 1.1 and a floor of 1.
  Inside inside(Support::riccatiFrom(0).guess("x", 1.1));
  const Piecewise x = coarseGuess(inside.context);
  EXPECT_NEAR(firstMiss(inside.context, x, plainMiss).value().relative, 0.1 / 2.1, 1e-14);
  EXPECT_FALSE(firstMiss(inside.context, x, 0.1));
  EXPECT_FALSE(firstMiss(inside.context, x, plainMiss, 0.5));
  EXPECT_NEAR(firstContradiction(inside.context, {{0, {}}}, x, {1e-3}).value().misfit, 0.1, 1e-14);
  EXPECT_FALSE(firstContradiction(inside.context, {{0, {}}}, x, {0.1}));
}

}  // namespace
