#include <gmock/gmock.h>

#include <stdexcept>

#include "base/Archive.hpp"
#include "base/Quadruple.hpp"

using namespace LSCM::Details;

namespace {

struct Sample {
  Quadruple third = 0;
  std::string text;
  std::vector<int> list;
  std::optional<double> some;
  std::optional<double> none = 1;

  void archive(Archive& archive) { archive(third, text, list, some, none); }
};

std::vector<double> written() {
  Sample sample{Quadruple(1) / 3.0, "caf\u00E9", {4, -5}, infinity, std::nullopt};
  Archive archive;
  archive(sample);
  return archive.numbers();
}

TEST(Archive, ReadsWhatItWroteToTheLastBit) {
  Sample sample;
  Archive archive(written());
  archive(sample);
  EXPECT_TRUE(archive.isExhausted());
  EXPECT_TRUE(sample.third == Quadruple(1) / 3.0);
  EXPECT_EQ(sample.text, "caf\u00E9");
  EXPECT_THAT(sample.list, testing::ElementsAre(4, -5));
  EXPECT_EQ(sample.some, infinity);
  EXPECT_FALSE(sample.none);
}

TEST(Archive, RefusesTooFewNumbersAndACountBeyondThem) {
  for (std::vector<double> numbers = written(); !numbers.empty();) {
    numbers.pop_back();
    Sample sample;
    EXPECT_THROW(Archive{numbers}(sample), std::out_of_range);
  }
  std::vector<int> list;
  EXPECT_THROW(Archive({1e18, 1})(list), std::out_of_range);
}

}  // namespace
