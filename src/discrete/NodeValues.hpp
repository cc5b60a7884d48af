#pragma once

#include <vector>

#include "LSCM_Model.hpp"
#include "discrete/Piecewise.hpp"
#include "discrete/Scheme.hpp"
#include "discrete/Tiling.hpp"

namespace LSCM::Details {

/// Evaluates a function at the nodes of a few tiles at a time, as a Model takes them.
template <class Real>
class NodeValues {
 public:
  /// With `inside`, a node at an end of its interval gets the nearest time within, where an input may differ.
  NodeValues(const Scheme& scheme, const Tiling& tiling, int mostTiles, bool inside);

  /// The result lasts until the next call.
  Points<Real> evaluate(const Piecewise& x, int firstTile, int tiles);

 private:
  template <int lanes>
  void evaluateTile(const Piecewise& x, int tile, int start, int count);

  Tiling tiling_;
  bool inside_;
  std::vector<Real> legendre_;   ///< [l][node]
  std::vector<Real> integrals_;  ///< [l][node]
  std::vector<Real> own_;        ///< one unknown's coefficients, [l][lane]
  std::vector<Real> t_;
  std::vector<Real> x_;
  std::vector<Real> dx_;
};

}  // namespace LSCM::Details
