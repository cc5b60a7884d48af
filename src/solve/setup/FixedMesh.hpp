#pragma once

#include <memory>

#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// A mesh point that is nearer to a breakpoint than this fraction of its interval moves there, so that no
/// sliver is left.
constexpr double sliverFraction = 0.25;

/// Equal intervals, with the problem's breakpoints among the points.
Mesh evenMesh(const ProblemData& problem, int intervals);

/// Collective: the mesh that the options fix. Throws if it is malformed, or has an interval above "Maximum
/// Step".
std::shared_ptr<const Mesh> meshOfOptions(const Context& context);

/// The same, but also throws if it is too large when `together` of its intervals, or by default all, are
/// solved at once.
std::shared_ptr<const Mesh> fixedMesh(const Context& context, int degree, bool sparse,
                                      std::optional<int> together = std::nullopt);

}  // namespace LSCM::Details
