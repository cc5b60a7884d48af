#include <cmath>
#include <fstream>
#include <sstream>

#include "paper/Problems.hpp"
#include "support/Support.hpp"

using namespace Support;

namespace {

struct Row {
  std::string text, table, problem, functional, nodes, limit, extended;
  double end, published;
  int degree, intervals;
};

std::vector<Row> rowsLimitedBy(const std::string& limit) {
  std::ifstream file(LSCM_SOURCE_DIR "/test/data/published-errors.csv");
  std::vector<Row> rows;
  for (Row row; std::getline(file, row.text);) {
    std::replace(row.text.begin(), row.text.end(), ',', ' ');
    std::istringstream(row.text) >> row.table >> row.problem >> row.end >> row.functional >> row.nodes >>
        row.degree >> row.intervals >> row.published >> row.limit >> row.extended;
    if (row.limit == limit) rows.push_back(row);
  }
  return rows;
}

double ourError(const Row& row, const char* refinement) {
  const Paper::Example example =
      row.problem == "campbell-moore" ? Paper::campbellMoore(row.end) : Paper::indexFour();
  ParameterList parameters = unscaled(row.degree, row.intervals);
  parameters.set("Functional", row.functional).set("Nodes", row.nodes).set("Refinement", refinement);
  const LSCM::Solution solution = solve(example.problem, parameters);
  EXPECT_EQ(solution.status(), LSCM::Status::Solved) << row.text;
  return solution.errors(example.exact).h1;
}

double meanGain(const std::vector<Row>& rows, const char* refinement) {
  double sum = 0;
  for (const Row& row : rows) sum += std::log(row.published / ourError(row, refinement));
  const double gain = std::exp(sum / static_cast<double>(rows.size()));
  std::cout << refinement << ": published over ours is " << gain << " on " << rows.size() << " rows\n";
  return gain;
}

TEST(PublishedErrors, AreMatchedWhereTheMethodLimitsThem) {
  const std::vector<Row> rows = rowsLimitedBy("method");
  ASSERT_EQ(rows.size(), 73U);
  for (const Row& row : rows) EXPECT_NEAR(ourError(row, "Automatic") / row.published, 1, 0.01) << row.text;
}

TEST(PublishedErrors, AreBeatenByWorkingRefinement) {
  const std::vector<Row> rows = rowsLimitedBy("rounding");
  ASSERT_EQ(rows.size(), 112U);
  EXPECT_GE(meanGain(rows, "Working"), 10);
}

TEST(PublishedErrors, AreBeatenByExtendedRefinement) {
  std::vector<Row> rows = rowsLimitedBy("rounding");
  rows.erase(std::remove_if(rows.begin(), rows.end(), [](const Row& row) { return row.extended != "yes"; }),
             rows.end());
  ASSERT_EQ(rows.size(), 44U);
  EXPECT_GE(meanGain(rows, "Extended"), 1000);
}

}  // namespace
