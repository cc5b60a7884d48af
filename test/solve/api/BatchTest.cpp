#include <Teuchos_CommHelpers.hpp>

#include "paper/Problems.hpp"
#include "support/Support.hpp"

using namespace Support;
using LSCM::CaseResult;
using LSCM::Status;

namespace {

TEST(BatchOnRanks, ReturnsResultsInOrderAndRecordsWhatThrows) {
  LSCM::Batch batch;
  batch.cases = 23;
  batch.run = [](int index, const Comm& /*group*/) {
    if (index == 7) throw std::runtime_error("caf\u00E9 is closed");
    return CaseResult{index == 9 ? Status::Singular : Status::Solved, "",
                      std::vector<double>(index % 3, index)};
  };
  const std::vector<CaseResult> results = LSCM::runBatch(world(), batch);
  ASSERT_EQ(results.size(), 23U);
  EXPECT_FALSE(results[7].status);
  EXPECT_EQ(results[7].message, "caf\u00E9 is closed");
  EXPECT_EQ(results[9].status, Status::Singular);
  EXPECT_THAT(results[22].values, testing::ElementsAre(22));
  batch.cases = 0;
  EXPECT_THAT(LSCM::runBatch(world(), batch), testing::IsEmpty());
}

TEST(BatchOnRanks, GoesOnWhileOneRankIsBusy) {
  if (world()->getSize() == 1) GTEST_SKIP();
  // Whoever takes the first case holds it until the last has run elsewhere, which a fixed schedule would not
  // allow.
  const Comm side = world()->duplicate();
  LSCM::Batch batch;
  batch.cases = 40;
  batch.run = [&side](int index, const Comm& /*group*/) {
    int token = 0;
    if (index == 0) Teuchos::receive(*side, -1, &token);
    for (int rank = 0; index == 39 && rank < side->getSize(); ++rank) {
      if (rank != side->getRank()) Teuchos::send(*side, token, rank);
    }
    return CaseResult{Status::Solved, "", {1.0 * side->getRank()}};
  };
  const std::vector<CaseResult> results = LSCM::runBatch(world(), batch);
  for (int index = 1; index < 40; ++index) EXPECT_NE(results[index].values[0], results[0].values[0]);
  int token = 0;
  if (side->getRank() != results[0].values[0] && side->getRank() != results[39].values[0])
    Teuchos::receive(*side, -1, &token);
}

TEST(BatchOnRanks, GivesACaseAGroupOfRanks) {
  LSCM::Batch batch;
  batch.cases = 6;
  batch.ranksPerCase = 2;
  batch.run = [](int index, const Comm& group) {
    const LSCM::Solution solution = solve(Paper::campbellMoore(1 + index).problem, fixed(12, 8), group);
    const double end = solution.sample({1.0 + index})[0].x[0];
    if (index == 4 && group->getRank() + 1 == group->getSize()) throw std::runtime_error("on the last rank");
    return CaseResult{solution.status(), "", {end, 1.0 * group->getSize()}};
  };
  const std::vector<CaseResult> results = LSCM::runBatch(world(), batch);
  EXPECT_THAT(results[4].message, testing::HasSubstr("on the last rank"));
  for (const int index : {0, 1, 2, 3, 5}) {
    EXPECT_NEAR(results[index].values[0], std::sin(1 + index), 1e-10);
    EXPECT_THAT(results[index].values[1], testing::AnyOf(2, world()->getSize() % 2));
  }
}

TEST(BatchOnRanks, StopsWhenAResultCannotBeKept) {
  LSCM::Batch batch;
  batch.cases = 100000000;
  batch.run = [](int /*index*/, const Comm& /*group*/) { return CaseResult(); };
  batch.finished = [](int index, const CaseResult& /*result*/) {
    if (index == 5) throw std::runtime_error("the disk is full");
  };
  EXPECT_THAT([&] { LSCM::runBatch(world(), batch); }, Refuses<std::runtime_error>("the disk is full"));
}

}  // namespace
