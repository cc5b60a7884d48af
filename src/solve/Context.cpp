#include "solve/Context.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>

#include "base/Text.hpp"
#include "linear/block/BlockQr.hpp"

namespace LSCM::Details {

int Context::nodesFor(int degree) const { return options.collocationPoints.value_or(degree + 1); }

std::shared_ptr<const Scheme> Context::scheme(int degree) const {
  return std::make_shared<Scheme>(
      std::make_shared<Space>(problem.size(), problem.differentiated, degree),
      options.nodeList.empty() ? makeRule(options.nodes, nodesFor(degree)) : makeRule(options.nodeList),
      options.functional);
}

Weighting Context::weighting() const {
  return {options.scaling, options.conditionWeight, std::vector<double>(problem.size(), 1)};
}

std::shared_ptr<const Mesh> Context::fixedMesh() const {
  const bool given = !options.mesh.empty();
  const Mesh mesh = given ? givenMesh(problem.begin, problem.end, options.mesh)
                          : uniformMesh(problem.begin, problem.end, *options.intervals);
  return std::make_shared<Mesh>(withPoints(mesh, problem.breakpoints, given ? 1e-9 : 0.25));
}

void Context::checkSize(long long intervals, int degree, bool sparse) const {
  const double own = std::ceil(static_cast<double>(intervals) / team.size());
  const double m = problem.size();
  const double k = length(problem.differentiated);
  const double rows = m * nodesFor(degree);
  const double columns = m * degree + k;
  const double samples = 2 * sizeof(double) * m * rows;
  // A sparse matrix is built once in parts and once whole, and few blocks are more than half full.
  const double blocks = sparse ? 12 * own * rows * columns : BlockQr::bytesFor(own, rows, columns, k);
  const double bytes = blocks + samples + sizeof(double) * static_cast<double>(intervals);
  const std::string sizes = concat(counted(intervals, "interval"), " with blocks of ", rows, " x ", columns,
                                   " on ", counted(team.size(), "rank"));
  team.together([&] {
    constexpr double mostIndex = std::numeric_limits<int>::max();
    if (rows * columns > mostIndex / 4 || (sparse && own * std::max(rows, columns) > mostIndex))
      throw std::length_error(concat(sizes, " overflow a 32-bit index."));
    if (bytes > team.memory()) {
      throw std::length_error(concat(sizes, " need ", rounded(bytes / (1 << 30), 3),
                                     " GiB per rank, but there are ", rounded(team.memory() / (1 << 30), 3),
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
