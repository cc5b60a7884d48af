#include <complex>

#include "linear/lanes/LaneLu.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::Details::LaneLu;

namespace {

TEST(LaneLu, SolvesEachShiftedSystem) {
  const std::array<double, LaneLu::entry> shifts{3, 2, 5, 1, 0, 4, -1, 6};
  for (unsigned seed = 0; seed < 100; ++seed) {
    Random random(seed);
    const int m = random.integer(1, 20);
    // The entries that keep it regular lie off the diagonal.
    std::vector<LSCM::Partials> pencil;
    for (int e = 0; e < m; ++e) {
      for (int j = 0; j < m; ++j) {
        if (j == (e + 1) % m || random.real() > 0.5)
          pencil.push_back({e, j, random.real(), e % 3 == 0 ? 0 : random.real()});
      }
    }
    std::vector<double> right(static_cast<std::size_t>(m) * LaneLu::entry);
    for (double& entry : right) entry = random.real();
    std::vector<double> x(right.size());
    LaneLu factors(m);
    ASSERT_TRUE(factors.factor(pencil, shifts.data(), std::vector<double>(m, 1).data()));
    factors.solve(right.data(), LaneLu::entry, x.data());
    for (int lane = 0; lane < 4; ++lane) {
      const auto at = [lane](const auto& list, int i) {
        return std::complex(list[8 * i + lane], list[8 * i + 4 + lane]);
      };
      std::vector<std::complex<double>> sums(m);
      double terms = 0;
      for (const LSCM::Partials& pair : pencil) {
        const std::complex<double> term = (at(shifts, 0) * pair.dfddx + pair.dfdx) * at(x, pair.unknown);
        sums[pair.equation] += term;
        terms += std::abs(term);
      }
      for (int e = 0; e < m; ++e) EXPECT_LE(std::abs(sums[e] - at(right, e)), 1e-13 * terms) << seed;
    }
  }
  EXPECT_FALSE(LaneLu(2).factor({{0, 0, 1, 1}, {1, 0, 1, 0}}, shifts.data(), shifts.data()));
}

}  // namespace
