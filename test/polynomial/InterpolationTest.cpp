#include <gmock/gmock.h>

#include <LSCM_Nodes.hpp>
#include <cmath>

#include "paper/Reference.hpp"
#include "polynomial/Basis.hpp"
#include "polynomial/Legendre.hpp"
#include "polynomial/Nodes.hpp"

using namespace LSCM::Details;
using LSCM::Nodes;
using testing::DoubleNear;
using testing::Pointwise;

namespace {

TEST(Nodes, AreAccurateToRoundingUpToAHundred) {
  for (const char* family : {"Gauss", "Radau", "Lobatto"}) {
    for (const int count : {5, 24, 100}) {
      const Nodes nodes(family, count);
      for (int i = family[0] == 'L' ? 1 : 0; i < count; ++i) {
        const auto [node, weight] = Paper::referenceNode(family, count, nodes.points()[i]);
        EXPECT_LT(abs(nodes.points()[i] / node - 1), epsilon) << family << count << ' ' << i;
        EXPECT_LT(abs(nodes.weights()[i] / weight - 1), epsilon) << family << count << ' ' << i;
      }
    }
  }
}

TEST(Nodes, ChebyshevWeightsAreFejers) {
  constexpr int count = 100;
  const Nodes nodes("Chebyshev", count);
  for (int i = 0; i < count / 2; ++i) {
    const Extended angle = pi * (i + 0.5L) / count;
    Extended sum = 1;
    for (int l = 1; l <= count / 2; ++l) sum -= 2 * std::cos(2 * l * angle) / (4 * l * l - 1);
    EXPECT_LT(std::abs(nodes.weights()[i] * count / sum - 1), 4 * epsilon) << i;
  }
}

TEST(Nodes, UniformWeightsAreNewtonAndCotes) {
  EXPECT_THAT(Nodes("Uniform", 5).weights(),
              Pointwise(DoubleNear(1e-16), {7. / 90, 32. / 90, 12. / 90, 32. / 90, 7. / 90}));
  EXPECT_THAT(Nodes("Open Uniform", 3).weights(), Pointwise(DoubleNear(1e-16), {3. / 8, 2. / 8, 3. / 8}));
  EXPECT_THAT(Nodes(std::vector{0.0, 2. / 3}).weights(), Pointwise(DoubleNear(1e-16), {0.25, 0.75}));
  // The integrals of the Lagrange polynomials, from exact rational arithmetic.
  const std::vector<double> weights = Nodes("Uniform", 100).weights();
  EXPECT_NEAR(weights[0] / 0.0018147775943230372, 1, 4 * epsilon);
  EXPECT_NEAR(weights[49] / 6.179445462325895e+21, 1, 4 * epsilon);
}

TEST(Nodes, RefuseABadList) {
  EXPECT_THAT(
      [] {
        Nodes({0.5, 0.2});
      },
      testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("0.2 after 0.5")));
  EXPECT_THROW(Nodes({0.5, 1.2}), std::invalid_argument);
  EXPECT_THAT([] { Nodes("Gaus", 3); },
              testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr("\"Gauss\"")));
}

TEST(Nodes, TheLebesgueConstantOfFiveUniformOnesIsThatOfItsClosedForm) {
  // On the nodes 0 ... 4, the Lagrange polynomials' magnitudes sum to this quartic between 0 and 1.
  double largest = 0;
  for (int i = 0; i <= 10000; ++i) {
    const double s = i / 10000.0;
    largest = std::max(
        largest, 1 + 2 * s * (1 - s) * (3 - s) * (4 - s) / 4 + 2 * s * (1 - s) * (2 - s) * (3 - s) / 24);
  }
  EXPECT_NEAR(largest, 2.208, 5e-4);  // the paper prints 2.708
  EXPECT_NEAR(Nodes("Uniform", 5).lebesgueConstant(), largest, 1e-7);
}

TEST(Basis, MatchesClosedForms) {
  const double tau = 0.3;
  const double x = 2 * tau - 1;
  const Basis chebyshev(Polynomials::Chebyshev, 9);
  EXPECT_NEAR(chebyshev.value(8, tau), std::cos(8 * std::acos(x)), 1e-15);
  EXPECT_NEAR(chebyshev.integral(1, tau), tau * tau - tau, 1e-16);
  EXPECT_NEAR(chebyshev.integral(2, tau), (2 * x * x * x / 3 - x - 1.0 / 3) / 2, 1e-16);
  EXPECT_NEAR(Basis(Polynomials::Legendre, 4).value(3, tau), (5 * x * x * x - 3 * x) / 2, 1e-15);
}

TEST(Basis, TheRungeKuttaOneIsCardinalInEveryRepresentation) {
  const Rule gauss = makeRule(NodeFamily::Gauss, 6);
  for (const Polynomials representation :
       {Polynomials::Legendre, Polynomials::Chebyshev, Polynomials::Monomial}) {
    const Basis basis(representation, gauss.nodes);
    for (int l = 0; l < 6; ++l) {
      Extended integral = 0;
      for (int i = 0; i < 6; ++i) {
        const auto tau = static_cast<double>(gauss.nodes[i]);
        EXPECT_NEAR(basis.value(l, tau), i == l ? 1 : 0, 1e-12);
        integral += 0.4 * gauss.weights[i] * basis.value(l, 0.4 * tau);
      }
      EXPECT_NEAR(basis.integral(l, 0.4), static_cast<double>(integral), 1e-12);
      EXPECT_NEAR(basis.integral(l, 1), static_cast<double>(gauss.weights[l]), 1e-12);
    }
  }
}

}  // namespace
