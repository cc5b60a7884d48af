#include "solve/setup/FixedMesh.hpp"

#include <stdexcept>

#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

/// Points that the user gave move, and intervals may be longer than asked, only by rounding errors.
constexpr double roundingFraction = 1e-9;

}  // namespace

Mesh evenMesh(const ProblemData& problem, int intervals) {
  return withPoints(uniformMesh(problem.begin, problem.end, intervals), problem.breakpoints, sliverFraction);
}

std::shared_ptr<const Mesh> fixedMesh(const Context& context, int degree, bool sparse,
                                      std::optional<int> together) {
  const Options& options = context.options;
  context.checkSize(together.value_or(options.intervals.value_or(length(options.mesh) - 1)), degree, sparse);
  return meshOfOptions(context);
}

std::shared_ptr<const Mesh> meshOfOptions(const Context& context) {
  const ProblemData& problem = context.problem;
  const Options& options = context.options;
  const auto mesh = std::make_shared<Mesh>();
  context.team.together([&] {
    *mesh = options.mesh.empty() ? evenMesh(problem, *options.intervals)
                                 : withPoints(givenMesh(problem.begin, problem.end, options.mesh),
                                              problem.breakpoints, roundingFraction);
    for (int i = 0; options.longestStep < infinity && i < mesh->intervals(); ++i) {
      if (mesh->width(i) <= (1 + roundingFraction) * options.longestStep) continue;
      throw std::invalid_argument(concat("The fixed mesh has an interval of length ", mesh->width(i),
                                         " at t = ", mesh->points[i], ", but \"Maximum Step\" is ",
                                         options.longestStep, ". Drop one of the two."));
    }
  });
  return mesh;
}

}  // namespace LSCM::Details
