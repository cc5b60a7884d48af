#pragma once

#include <set>
#include <utility>
#include <vector>

#include "base/Threads.hpp"
#include "discrete/Mesh.hpp"
#include "linear/block/Fronts.hpp"

namespace LSCM::Details {

/// One rank's share of the block QR. Each factored block leaves a 2k x 2k triangle in its end values.
/// Neighbouring triangles merge in pairs, level by level, by a 4k x 3k QR that removes their shared point.
/// The merges of a level are independent and equal in shape, so they fill tiles as the blocks do.
class Chain {
 public:
  /// Plans the merges for `blocks`, which has to outlive this object. No group in `kept` is eliminated; with
  /// an interval's interior it must hold both its ends.
  Chain(const Kernels& kernels, const Tiles& blocks, Range range, int ends, const std::set<Group>& kept,
        Threads threads);

  /// Merges the factored blocks, and returns the rows that remain.
  std::vector<Element> factor();
  bool hasZeroPivot() const { return zeroPivot_; }

  /// Takes the blocks' right-hand sides `y` through their reflectors and the merges. Returns the squared norm
  /// of the parts that the eliminated unknowns will fit.
  double reflect(double* y);
  /// The right-hand side of one of the elements that factor() returned.
  void remainder(int element, const double* y, std::vector<double>& rhs) const;
  /// Given the groups of those elements, writes every interval's coefficients to x. Overwrites y.
  void substitute(const GroupValues& values, double* y, double* x);

  /// The transposes of those three, in the reverse order. y has to start from zero.
  void substituteTransposed(const double* x, double* y, GroupValues& values);
  void remainderTransposed(int element, const std::vector<double>& rhs, double* y);
  void reflectBack(double* y);

 private:
  /// A triangle between two mesh points. Level 0 is the blocks.
  struct Link {
    int left;
    int right;
    int level;
    int item;
  };
  struct Level {
    std::vector<std::pair<Link, Link>> merges;
    Tiles qr;
    Buffer y;
  };

  const Tiles& tilesOf(const Link& link) const {
    return link.level == 0 ? blocks_ : levels_[link.level - 1].qr;
  }
  bool keepsInterior(const Link& link) const {
    return link.level == 0 && kept_.count(2LL * link.left + 1) != 0;
  }
  /// The row and column at which a link's triangle starts in its factor.
  int corner(const Link& link) const { return link.level == 0 ? interior_ : ends_; }
  const double* rhsOf(const Link& link, const double* y) const {
    return (link.level == 0 ? y : levels_[link.level - 1].y.data()) + tilesOf(link).vectorStart(link.item);
  }
  double* rhsOf(const Link& link, double* y) {
    return const_cast<double*>(std::as_const(*this).rhsOf(link, y));
  }
  void stack(const Link& link, bool second, double* merge) const;

  /// Calls work(tile, begin, end) for each tile with its items, on all threads.
  template <class Work>
  void forTiles(int items, const Work& work) const;

  Threads threads_;
  const Tiles& blocks_;
  Range range_;
  int ends_;
  int interior_;
  int lanes_;
  std::set<Group> kept_;
  std::vector<int> rowOf_;  ///< in a merge, for the rows of the first triangle and then the second
  std::vector<Level> levels_;
  std::vector<Link> remaining_;
  std::vector<double> points_;   ///< the solution at this rank's mesh points
  std::vector<double> squares_;  ///< per tile
  bool zeroPivot_ = false;
};

}  // namespace LSCM::Details
