#include <gtest/gtest.h>

#include <cmath>
#include <stdexcept>

#include "problem/DifferencedModel.hpp"
#include "problem/PlainModel.hpp"

namespace LSCM::Details {
namespace {

/// The derivatives of one equation by x and by x'.
std::array<double, 2> slopesOf(const std::function<double(double, double)>& f, double x, double dx) {
  const auto model = makePlainModel(
      1, [&f](double /*t*/, auto value, auto slope, auto out) { out[0] = f(value[0], slope[0]); },
      [](auto&&... /*all*/) {});
  const auto quotients = quotientsAt(*model, 1, 0, &x, &dx, true);
  return {quotients[0][0].value, quotients[1][0].value};
}

TEST(DifferencedModel, IsRightInAnyUnits) {
  for (const double size : {1e-25, 1e-9, 1.0, 1e7, 1e25}) {
    for (const double time : {1e-12, 1.0, 1e12}) {
      const auto f = [=](double x, double dx) { return dx * time / size + std::exp(x / size) - 3; };
      for (const double dx : {0.0, 1.0, size / time}) {
        if (dx * time / size > 1) continue;
        const auto [byValue, bySlope] = slopesOf(f, 0.7 * size, dx);
        EXPECT_NEAR(byValue * size, std::exp(0.7), 1e-8) << size << ' ' << time << ' ' << dx;
        EXPECT_NEAR(bySlope * size / time, 1, 1e-8) << size << ' ' << time << ' ' << dx;
      }
    }
  }
}

TEST(DifferencedModel, IsRightWhereTheFirstStepIsFarTooLong) {
  for (const double size : {1e-6, 1e-12, 1e-20}) {
    for (const int power : {2, 3}) {
      const auto f = [=](double x, double dx) { return dx + std::pow(x / size, power) - 1; };
      EXPECT_NEAR(slopesOf(f, size, 0)[0] * size, power, 1e-8) << size;
    }
    EXPECT_NEAR(slopesOf([=](double x, double /*dx*/) { return std::exp(x / size); }, 0, 0)[0] * size, 1,
                1e-8);
    EXPECT_NEAR(slopesOf([=](double x, double /*dx*/) { return std::tanh(x / size); }, 0, 0)[0] * size, 1,
                1e-8);
  }
}

TEST(DifferencedModel, FindsAnUnknownBesideALargeConstant) {
  const auto [byValue, bySlope] = slopesOf([](double x, double /*dx*/) { return x - 1e30; }, 0, 0);
  EXPECT_NEAR(byValue, 1, 1e-8);
  EXPECT_EQ(bySlope, 0);
}

TEST(DifferencedModel, TakesNoSlopeFromAnotherBranch) {
  const auto f = [](double x, double dx) { return 1 + std::max(x - 5, 0.0) + std::max(dx - 1e6, 0.0); };
  EXPECT_EQ(slopesOf(f, 1, 1), (std::array{0.0, 0.0}));
  EXPECT_NEAR(slopesOf(f, 5 + 1e-5, 1)[0], 1, 1e-6);
}

TEST(DifferencedModel, StaysOnItsSideOfAKinkInSmallUnits) {
  const auto diode = [](double q, double dq) { return dq + q * (q > 0 ? 1e12 : 1); };
  EXPECT_NEAR(slopesOf(diode, -1e-12, 1e-12)[0], 1, 1e-8);
  const auto gap = [](double x, double dx) { return dx + 1e9 * (x - std::clamp(x, -1e-9, 1e-9)); };
  for (const double x : {0.0, 1e-20, 5e-10}) EXPECT_EQ(slopesOf(gap, x, 1e-9)[0], 0) << x;
  const auto charge = [](double h, double /*dx*/) { return h - 1e-14 / h + 1e-3; };
  EXPECT_NEAR(slopesOf(charge, 1e-11, 0)[0], 1 + 1e8, 1);
  EXPECT_EQ(slopesOf([](double x, double dx) { return dx + (x > 1.001 ? 1 : 0); }, 1, 0)[0], 0);
}

TEST(DifferencedModel, SeesThroughRoundingInsideTheModel) {
  for (const double x : {0.0, 1e-25, 1e-15, 1e-9})
    EXPECT_NEAR(slopesOf([](double own, double /*dx*/) { return std::exp(own) - 1; }, x, 0)[0], 1, 1e-6) << x;
  const auto single = [](double x, double dx) { return dx + static_cast<float>(x + 101325) - 101325; };
  EXPECT_NEAR(slopesOf(single, 1, 0)[0], 1, 0.1);
}

TEST(DifferencedModel, TakesOneSideAtTheEdgeOfTheDomain) {
  const auto f = [](double x, double dx) {
    return x >= 0 ? dx + 2 * x : throw std::domain_error("negative");
  };
  EXPECT_NEAR(slopesOf(f, 0, 0)[0], 2, 1e-7);
}

}  // namespace
}  // namespace LSCM::Details
