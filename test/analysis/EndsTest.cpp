#include "analysis/Ends.hpp"
#include "base/Access.hpp"
#include "support/GeneratedDae.hpp"

namespace {

// The matrix of the derivatives is singular at all times, but only to within rounding.
TEST(Ends, RoundingErrorsMakeNoEndSingular) {
  for (unsigned seed = 0; seed < 1000; ++seed) {
    const Support::GeneratedDae dae(seed, static_cast<int>(1 + seed % 6), seed / 6 % 2 == 0 ? 0 : 6);
    const LSCM::Problem problem = dae.problem(0, false);
    const std::vector<double> x(problem.names().size());
    for (const double t : {0.0, 1.0})
      EXPECT_FALSE(singularEnd(*LSCM::Details::Access::data(problem), t, x)) << seed << " at " << t;
  }
}

}  // namespace
