#pragma once

#include <optional>
#include <vector>

#include "linear/shifted/Compressed.hpp"

namespace LSCM::Details {

/// An order of pivots on the diagonal, and the factors that it gives.
struct SymmetricOrdering {
  std::vector<int> order;
  double entries = 0;
  double operations = 0;
  bool saddlePoint = false;
};

/// Minimum degree or nested dissection of A + A^T, whichever fills less. A constraint of a saddle point, with
/// its zero on the diagonal, comes only when the pivots before it have filled that in. Returns nothing unless
/// the graph is nearly symmetric and all zeros on the diagonal are of that kind.
std::optional<SymmetricOrdering> orderSymmetrically(const Compressed& a);

}  // namespace LSCM::Details
