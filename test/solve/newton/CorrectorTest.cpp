#include "discrete/Transfer.hpp"
#include "solve/newton/Corrector.hpp"
#include "solve/setup/Guess.hpp"
#include "support/Inside.hpp"

using namespace LSCM::Details;
using Support::Inside;

namespace {

/// The correction on one interval, and the last unknown at its end.
std::pair<Correction, double> correct(Inside& inside, const Effort& effort, double goal = 0) {
  Discretisation discretisation(inside.context, std::make_shared<Mesh>(Mesh{{0, 1}}), 20);
  Piecewise x = discretisation.collocation().zero();
  setGuess(inside.context, x);
  const Correction correction = Corrector(discretisation).correct(x, Arithmetic(), effort, goal);
  std::vector<double> values(inside.problem.size());
  valuesAt(x, 1, values.data());
  return {correction, values.back()};
}

TEST(Corrector, StopsAtItsGoalAndReusesItsFactors) {
  Inside rough(Support::riccatiFrom(0));
  Inside sharp(Support::riccatiFrom(0));
  EXPECT_NEAR(correct(rough, Efforts::fixedMesh, 1e-3).second, 0.5, 1e-3);
  EXPECT_NEAR(correct(sharp, Efforts::fixedMesh).second, 0.5, 1e-14);
  EXPECT_LT(rough.meter.work.iterations, sharp.meter.work.iterations);
  EXPECT_LT(2 * sharp.meter.work.factorisations, sharp.meter.work.iterations);
}

TEST(Corrector, LeavesASingularGuessOnlyIfItMayRegularise) {
  Inside inside(LSCM::Problem({"x", "y"}, {0, 1}, [](auto t, auto x, auto /*dx*/, auto f) {
    f[0] = x[0] - 1 - t;
    f[1] = x[0] * x[1] - 1;
  }));
  EXPECT_EQ(correct(inside, Efforts::hardStep).first.failure.value().status, LSCM::Status::Singular);
  EXPECT_NEAR(correct(inside, Efforts::hardFirstStep).second, 0.5, 1e-12);
}

}  // namespace
