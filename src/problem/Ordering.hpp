#pragma once

#include <vector>

namespace LSCM::Details {

/// The order of the unknowns and of the equations within a block. Any order gives the same solution.
/// Empty lists stand for the user's own.
struct Ordering {
  std::vector<int> unknowns;       ///< from the first column on
  std::vector<int> equationPlace;  ///< per equation
};

/// An order that gathers the entries near the top of their columns, so that a QR has few rows to work on.
/// occurs[equation * size + unknown] says where entries are expected.
Ordering staircaseOrdering(int size, const std::vector<bool>& occurs);

}  // namespace LSCM::Details
