#include "paper/Experiments.hpp"
#include "support/Support.hpp"

namespace {

/// Holds the entries of a table against ours. `corrected` maps an entry that is wrong to its right value.
void expectTable(const std::string& table, int entries, double tolerance,
                 const std::map<std::string, double>& corrected = {}) {
  Paper::Laboratory laboratory(Support::self());
  int count = 0;
  for (const Paper::Figure& figure : Paper::readFigures(LSCM_SOURCE_DIR "/examples/paper/published.csv")) {
    // The published count of A's entries includes rounding noise in place of zeros.
    if (figure.table != table || figure.quantity == "nnzA") continue;
    const double expected =
        corrected.count(figure.published) > 0 ? corrected.at(figure.published) : std::stod(figure.published);
    EXPECT_NEAR(std::stod(laboratory.measure(figure, "None")) / expected, 1, tolerance)
        << figure.subject << ' ' << figure.degree << ' ' << figure.quantity;
    ++count;
  }
  EXPECT_EQ(count, entries);
}

TEST(PublishedTables, DimensionsAndConstraints) {
  expectTable("tab:ex12char", 16, 0);
  expectTable("tab:ex13char", 16, 0, {{"1422", 3 * 795}});
}

// The corrected value has a closed form, which the tests of the nodes evaluate.
TEST(PublishedTables, LebesgueConstants) { expectTable("tab:Lebesgue", 24, 0.01, {{"2.708", 2.208}}); }

// The corrected values come from a singular value decomposition in 60 digits, with mpmath.
TEST(PublishedTables, ConditionNumbers) {
  expectTable("tab:CondV", 34, 0.01, {{"1.13e+12", 3.135e12}, {"1.97e+13", 1.875e13}});
}

}  // namespace
