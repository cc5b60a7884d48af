#include <gtest/gtest.h>

#include <cmath>

#include "polynomial/Legendre.hpp"
#include "polynomial/Nodes.hpp"

using namespace LSCM::Details;

namespace {

double quadratureError(const Rule& rule, int power) {
  Extended sum = 0;
  for (int i = 0; i < length(rule.nodes); ++i) sum += rule.weights[i] * std::pow(rule.nodes[i], power);
  return static_cast<double>(std::abs(sum * (power + 1) - 1));
}

TEST(Nodes, MatchClosedForms) {
  EXPECT_LT(std::abs(makeRule(NodeFamily::Gauss, 3).nodes[0] - (5 - std::sqrt(15.0L)) / 10), 1e-18L);
  EXPECT_LT(std::abs(makeRule(NodeFamily::Gauss, 3).weights[0] - 5.0L / 18), 1e-18L);
  EXPECT_LT(std::abs(makeRule(NodeFamily::Radau, 3).nodes[1] - (4 + std::sqrt(6.0L)) / 10), 1e-18L);
  EXPECT_LT(std::abs(makeRule(NodeFamily::Radau, 3).weights[2] - 1.0L / 9), 1e-18L);
  EXPECT_LT(std::abs(makeRule(NodeFamily::Lobatto, 4).nodes[1] - (5 - std::sqrt(5.0L)) / 10), 1e-18L);
  EXPECT_LT(std::abs(makeRule(NodeFamily::Lobatto, 4).weights[1] - 5.0L / 12), 1e-18L);
}

TEST(Nodes, RiseAndIntegrateToTheirFullOrder) {
  for (const auto& [family, lost] : {std::pair(NodeFamily::Gauss, 1), std::pair(NodeFamily::Radau, 2),
                                     std::pair(NodeFamily::Lobatto, 3)}) {
    for (int count = 2; count <= 100; ++count) {
      const Rule rule = makeRule(family, count);
      EXPECT_TRUE(std::is_sorted(rule.nodes.begin(), rule.nodes.end(), std::less_equal<>()));
      for (const int power : {0, 1, count - 1, 2 * count - lost})
        EXPECT_LT(quadratureError(rule, power), epsilon) << count;
    }
    EXPECT_GT(quadratureError(makeRule(family, 3), 7 - lost), 1e-4);
  }
}

TEST(Nodes, LobattoNeedsTwo) { EXPECT_THROW(makeRule(NodeFamily::Lobatto, 1), std::invalid_argument); }

TEST(Legendre, MatchesTheExplicitCubic) {
  for (const Extended tau : {0.0L, 0.2L, 0.7L, 1.0L}) {
    const std::vector<Extended> p = legendreValues(tau, 3);
    EXPECT_LT(std::abs(p[3] - (((20 * tau - 30) * tau + 12) * tau - 1)), 1e-17L);
    EXPECT_LT(std::abs(legendreIntegral(p.data(), 2) - ((2 * tau - 3) * tau + 1) * tau), 1e-17L);
  }
}

}  // namespace
