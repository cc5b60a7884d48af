#pragma once

#include <optional>
#include <set>
#include <vector>

#include "discrete/TileAssembly.hpp"
#include "linear/StepSolver.hpp"
#include "linear/block/Chain.hpp"
#include "linear/block/RankTree.hpp"

namespace LSCM::Details {

/// Householder QR by structure. Continuity holds because neighbours share their end values. Each block's
/// interior is eliminated on its own, a Chain merges each rank's blocks, a RankTree merges the ranks, and on
/// rank 0 the conditions join the rows that remain. Work and memory are linear in the number of intervals.
class BlockQr final : public StepSolver {
 public:
  /// Does not communicate. The collocation and the times have to outlive this object.
  BlockQr(Collocation& collocation, Seconds& seconds);

  /// The lanes that suit blocks of so many columns, on a rank with so many intervals.
  static int lanesFor(int columns, int intervals);
  /// What a rank with so many intervals allocates.
  static double bytesFor(double intervals, double rows, double columns, double ends);

  void factor(const Piecewise& x, Residual& residual) override;
  double solve(const Piecewise& x, Residual& residual, Piecewise& step) override;

  /// The transpose of solve(), on a single rank: sets `result` so that its product with any residual is that
  /// of `seeds` with the step for this residual.
  void solveTransposed(const Piecewise& seeds, Residual& result);

  /// Factors a problem without conditions only as far as its rows in the values at both ends, and returns
  /// those.
  Matrix factorEquations(const Piecewise& x, Residual& residual);
  /// After that: the function with these end values that fits the homogeneous equations best.
  void extend(const double* ends, Residual& scratch, Piecewise& x);

 private:
  /// Returns whether a pivot is zero.
  bool factorBlocks(const Piecewise& x, Residual& residual);
  /// Everything but the root. Returns whether a pivot on this rank is zero.
  bool merge(const Piecewise& x, Residual& residual, std::vector<ConditionEntry>& entries);
  /// Returns the squared norm of what this rank's unknowns fit.
  double up(double* y);
  void down(GroupValues& values, double* y, Piecewise& x);
  /// The group of an interval's column, and the column's place in it.
  std::pair<Group, int> locate(int interval, int column) const;
  std::set<Group> keptGroups(const std::vector<ConditionEntry>& entries) const;
  void factorRoot(const std::vector<ConditionEntry>& entries);

  Collocation& collocation_;
  Seconds& seconds_;
  const Kernels& kernels_;
  TileAssembly assembly_;
  Tiles blocks_;
  std::set<Group> kept_;
  std::optional<Chain> chain_;
  std::optional<Fronts> merged_;
  int ownElements_ = 0;
  std::optional<RankTree> tree_;
  std::optional<Fronts> root_;
  std::vector<int> conditionElements_;  ///< per condition, its element in root_, or -1
};

}  // namespace LSCM::Details
