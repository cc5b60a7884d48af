#pragma once

#include "linear/shifted/HostAccess.hpp"

namespace LSCM::Details {

/// The number of unknowns that cut this rank's part of the graph in half, if that looks like a mesh, and
/// else 0. It is the middle level of a breadth-first search from a far end, and costs two such searches.
int separatorSize(const Coordinates& graph);

}  // namespace LSCM::Details
