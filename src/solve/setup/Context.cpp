#include "solve/setup/Context.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "base/Text.hpp"
#include "linear/block/BlockQr.hpp"
#include "problem/Application.hpp"

namespace LSCM::Details {
namespace {

// The order is N - index + 1. An order near the number of digits wanted balances the cost of a block against
// the number of blocks. The fill of a sparse factorisation makes a degree dearer still.
constexpr double fewestDigits = 3;
constexpr double mostDigits = 14;
constexpr int baseDegree = 3;
constexpr double degreePerDigit = 0.8;
constexpr int largeBaseDegree = 2;
constexpr double largeDegreePerDigit = 0.5;

// A sparse matrix is built once in parts and once whole, and few blocks are more than half full. That of a
// large model is also gathered; its fill is not known beforehand.
constexpr double bytesPerSparseEntry = 12;
constexpr double bytesPerLargeEntry = 100;
constexpr double mostIndex = std::numeric_limits<int>::max();
/// Offsets into a block reach a few times its entries.
constexpr double mostEntries = mostIndex / 4;

std::string gibibytes(double bytes) {
  constexpr double gibibyte = 1 << 30;
  constexpr int digits = 3;
  return rounded(bytes / gibibyte, digits) + " GiB";
}

}  // namespace

std::vector<double> Context::toleranceFloors() const {
  options.checkTolerances(problem.size());
  std::vector<double> values(problem.size());
  for (int j = 0; j < problem.size(); ++j) values[j] = options.floorOf(j);
  return values;
}

int Context::degreeFor(int index) const {
  if (const std::optional<int> degree = options.givenDegree()) return *degree;
  const double digits = std::clamp(-std::log10(options.relativeTolerance), fewestDigits, mostDigits);
  if (problem.large)
    return largeBaseDegree + static_cast<int>(std::lround(largeDegreePerDigit * digits)) +
           std::max(index - 1, 0);
  return baseDegree + static_cast<int>(std::lround(degreePerDigit * digits)) + std::max(index, 1);
}

void Context::checkScheme(int index) const {
  const int degree = degreeFor(index);
  if (options.nodesFor(degree) > degree || index <= 1) return;
  throw std::invalid_argument(concat("M = ", options.nodesFor(degree),
                                     " collocation points are too few for degree N = ", degree,
                                     " at an index above 1. Use at least N + 1."));
}

double Context::memory() const { return std::min(team.memory(), options.mostBytes.value_or(infinity)); }

std::shared_ptr<const Space> Context::space(int degree) const {
  return std::make_shared<Space>(problem.size(), problem.differentiated, degree, problem.ordering.unknowns);
}

std::unique_ptr<Collocation> Context::collocation(const std::shared_ptr<const Mesh>& mesh, int degree,
                                                  const Weighting& weights) const {
  const std::shared_ptr<const Space> ansatz = space(degree);
  const int lanes =
      problem.large
          ? 1
          : BlockQr::lanesFor(ansatz->columns(), shareOf(mesh->intervals(), team.rank(), team.size()).count);
  return std::make_unique<Collocation>(
      problem, std::make_shared<Scheme>(ansatz, options.ruleFor(degree), options.functional), mesh, team,
      weights, lanes);
}

Weighting Context::weighting() const {
  return {options.scaling, options.conditionWeight, floors(), 0, options.gradedWeights && !problem.large};
}

void Context::checkSize(long long intervals, int degree, bool sparse) const {
  const double own = std::ceil(static_cast<double>(intervals) / team.size());
  const double m = problem.size();
  const double k = length(problem.differentiated);
  const double rows = m * options.nodesFor(degree);
  const double columns = m * degree + k;
  const double entries =
      problem.large ? length(problem.application->columns()) * (degree + 1.0) * options.nodesFor(degree)
                    : rows * columns;
  const double samples = 2 * sizeof(double) * (problem.large ? entries / (degree + 1) : m * rows);
  const double blocks = problem.large ? bytesPerLargeEntry * own * entries
                        : sparse      ? bytesPerSparseEntry * own * entries
                                      : BlockQr::bytesFor(own, rows, columns, k);
  const double bytes = blocks + samples + sizeof(double) * static_cast<double>(intervals);
  const std::string sizes = concat(counted(intervals, "interval"), " with blocks of ", rows, " x ", columns,
                                   " on ", counted(team.size(), "rank"));
  team.together([&] {
    if (entries > mostEntries || ((sparse || problem.large) && own * std::max(rows, columns) > mostIndex))
      throw std::length_error(concat(sizes, " overflow a 32-bit index."));
    if (bytes > memory()) {
      throw std::length_error(
          concat(sizes, " need ", gibibytes(bytes), " per rank, but there are ", gibibytes(memory()), "."));
    }
  });
}

}  // namespace LSCM::Details
