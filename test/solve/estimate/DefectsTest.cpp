#include "solve/estimate/Defects.hpp"
#include "solve/setup/Discretisation.hpp"
#include "support/Inside.hpp"

using namespace LSCM::Details;
using Support::Inside;

namespace {

/// Looks at x = 0 as a solution of x' = input(t) on [0, 1], or of x = input(t).
template <class Input, class Look>
auto lookAt(Input input, Look look, bool algebraic = false) {
  Inside inside(LSCM::Problem({"x"}, {0, 1}, [input, algebraic](auto t, auto x, auto dx, auto f) {
    f[0] = (algebraic ? x[0] : dx[0]) - input(t);
  }));
  Discretisation discretisation(inside.context, std::make_shared<Mesh>(Mesh{{0, 1}}), 3);
  const Piecewise x = discretisation.collocation().zero();
  discretisation.reweigh(x);
  return look(discretisation.collocation(), x, 0);
}

TEST(Defects, AJumpIsLocatedToTheLastBitAndASteepRiseIsNone) {
  EXPECT_EQ(lookAt([](auto t) { return std::sin(t) + (t < 0.3 ? 0 : 1); }, findJump), 0.3);
  EXPECT_FALSE(lookAt([](auto t) { return std::tanh(1e6 * (t - 0.3)); }, findJump));
}

TEST(Defects, APulseBetweenTheNodesCountsInFullOnlyInAnAlgebraicEquation) {
  const auto pulse = [](auto t) { return t > 0.5 && t < 0.51 ? 3 : 0; };
  const auto probe = [](const Collocation& collocation, const Piecewise& x, int interval) {
    return DefectProbe(collocation, Residual(collocation.tiling()))(x, interval).error;
  };
  // The integral of the pulse is 0.03.
  EXPECT_NEAR(lookAt(pulse, probe), 0.03, 1e-9);
  EXPECT_NEAR(lookAt(pulse, probe, true), 3, 1e-9);
}

}  // namespace
