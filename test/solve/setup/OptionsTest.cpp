#include "base/LongDouble.hpp"
#include "solve/setup/Arithmetic.hpp"
#include "solve/strategy/Fallbacks.hpp"
#include "support/Inside.hpp"

using namespace LSCM::Details;
using Support::Inside;
using Teuchos::ParameterList;

namespace {

TEST(Options, ASolveThatServesAnotherKeepsAllThatItCan) {
  ParameterList list = Support::fixed(3, 4).set("Linear Solver", "LSQR").set("Maximum LSQR Iterations", 7);
  list.set("Maximum Step", 0.5).set("Time Limit", 9).set("Checks", false).set("Refinement", "Working");
  const Options options = parseOptions(list);
  EXPECT_TRUE(options.withDefaultScheme().isSparse());
  for (const Options& other : {options.withDefaultScheme(), pilotOptions(options, 1e-3, true)}) {
    EXPECT_FALSE(other.fixesMesh() || other.fixesDegree() || other.checks);
    EXPECT_EQ(other.backend, Backend::Lsqr);
    EXPECT_EQ(other.mostLsqrIterations, 7);
    EXPECT_EQ(other.longestStep, 0.5);
    EXPECT_EQ(other.mostSeconds, 9);
    EXPECT_EQ(other.refinement, Refinement::Working);
  }
}

TEST(Arithmetic, RisesOnceAndOnlyIfItIsAutomatic) {
  const auto with = [](const char* refinement) {
    return Arithmetic(Inside(Support::riccatiFrom(0), ParameterList().set("Refinement", refinement)).context);
  };
  Arithmetic automatic = with("Automatic");
  EXPECT_EQ(automatic.precision(), Precision::Working);
  EXPECT_EQ(automatic.raise(), extendedEpsilon() < epsilon);
  EXPECT_FALSE(automatic.raise());
  EXPECT_FALSE(with("Working").raise());
  EXPECT_FALSE(with("None").refines());
  EXPECT_EQ(with("Extended").precision(), Precision::Extended);
}

}  // namespace
