#include "solve/Context.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>

#include "base/Text.hpp"
#include "linear/block/BlockQr.hpp"
#include "problem/Application.hpp"

namespace LSCM::Details {

std::vector<double> Context::floors() const {
  std::vector<double> values = options.absoluteTolerances;
  if (values.size() == 1) values.resize(problem.size(), values[0]);
  if (length(values) != problem.size()) {
    throw std::invalid_argument(concat("\"Absolute Tolerance\" lists ", counted(length(values), "number"),
                                       ", but the problem has ", counted(problem.size(), "unknown"), "."));
  }
  for (double& value : values) value /= options.relativeTolerance;
  return values;
}

int Context::degreeFor(int index) const {
  if (options.degree) return *options.degree;
  if (options.collocationPoints) return std::max(1, *options.collocationPoints - 1);
  // The order is N - index + 1. An order near the number of digits wanted balances the cost of a block
  // against the number of blocks.
  const double digits = std::clamp(-std::log10(options.relativeTolerance), 3.0, 14.0);
  // The fill of a sparse factorisation makes a degree dearer still.
  if (problem.large) return 2 + static_cast<int>(std::lround(0.5 * digits)) + std::max(index - 1, 0);
  return 3 + static_cast<int>(std::lround(0.8 * digits)) + std::max(index, 1);
}

bool Context::mayExtend() const {
  if (options.refinement != Refinement::Automatic || !(extendedEpsilon < epsilon)) return false;
  bool offered = true;
  team.together([&] {
    const Extended t = problem.begin + Extended(problem.end - problem.begin) / 3;
    std::vector<Extended> numbers(3 * problem.names.size(), 1);
    try {
      offered = problem.model->extendedResidual({1, &t, numbers.data(), &numbers[problem.size()]},
                                                &numbers[2 * problem.names.size()]);
    } catch (const std::domain_error&) {
      offered = true;
    }
  });
  return offered;
}

double Context::memory() const { return std::min(team.memory(), options.mostBytes.value_or(infinity)); }

std::shared_ptr<const Space> Context::space(int degree) const {
  return std::make_shared<Space>(problem.size(), problem.differentiated, degree, problem.ordering.unknowns);
}

int Context::nodesFor(int degree) const { return options.collocationPoints.value_or(degree + 1); }

std::unique_ptr<Collocation> Context::collocation(const std::shared_ptr<const Mesh>& mesh, int degree,
                                                  const Weighting& weights) const {
  const std::shared_ptr<const Space> ansatz = space(degree);
  Rule rule =
      options.nodeList.empty() ? makeRule(options.nodes, nodesFor(degree)) : makeRule(options.nodeList);
  const int lanes =
      problem.large
          ? 1
          : BlockQr::lanesFor(ansatz->columns(), shareOf(mesh->intervals(), team.rank(), team.size()).count);
  return std::make_unique<Collocation>(problem,
                                       std::make_shared<Scheme>(ansatz, std::move(rule), options.functional),
                                       mesh, team, weights, lanes);
}

Weighting Context::weighting() const { return {options.scaling, options.conditionWeight, floors()}; }

std::shared_ptr<const Mesh> Context::fixedMesh() const {
  const bool given = !options.mesh.empty();
  Mesh mesh = given ? givenMesh(problem.begin, problem.end, options.mesh)
                    : uniformMesh(problem.begin, problem.end, *options.intervals);
  return std::make_shared<Mesh>(withPoints(std::move(mesh), problem.breakpoints, given ? 1e-9 : 0.25));
}

void Context::checkSize(long long intervals, int degree, bool sparse) const {
  const double own = std::ceil(static_cast<double>(intervals) / team.size());
  const double m = problem.size();
  const double k = length(problem.differentiated);
  const double rows = m * nodesFor(degree);
  const double columns = m * degree + k;
  const double entries = problem.large
                             ? length(problem.application->columns()) * (degree + 1.0) * nodesFor(degree)
                             : rows * columns;
  const double samples = 2 * sizeof(double) * (problem.large ? entries / (degree + 1) : m * rows);
  // A sparse matrix is built once in parts and once whole, and few blocks are more than half full. That of a
  // large model is also gathered; its fill is not known beforehand.
  const double blocks = problem.large ? 100 * own * entries
                        : sparse      ? 12 * own * entries
                                      : BlockQr::bytesFor(own, rows, columns, k);
  const double bytes = blocks + samples + sizeof(double) * static_cast<double>(intervals);
  const std::string sizes = concat(counted(intervals, "interval"), " with blocks of ", rows, " x ", columns,
                                   " on ", counted(team.size(), "rank"));
  team.together([&] {
    constexpr double mostIndex = std::numeric_limits<int>::max();
    if (entries > mostIndex / 4 || ((sparse || problem.large) && own * std::max(rows, columns) > mostIndex))
      throw std::length_error(concat(sizes, " overflow a 32-bit index."));
    if (bytes > memory()) {
      throw std::length_error(concat(sizes, " need ", rounded(bytes / (1 << 30), 3),
                                     " GiB per rank, but there are ", rounded(memory() / (1 << 30), 3),
                                     " GiB."));
    }
  });
}

void Context::showProgress() const {
  if (monitor == nullptr) return;
  team.together([this] {
    if (monitor->progress) monitor->progress(report);
  });
}

void Context::reportSize(int intervals, int degree) const {
  const long long m = problem.size();
  report.intervals = intervals;
  report.degree = degree;
  report.rows = intervals * m * nodesFor(degree) + length(problem.conditions);
  report.columns = intervals * (m * degree + length(problem.differentiated));
}

}  // namespace LSCM::Details
