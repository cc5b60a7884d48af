#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "base/Quadruple.hpp"
#include "base/Team.hpp"
#include "discrete/Conditions.hpp"
#include "discrete/NodeValues.hpp"
#include "discrete/Samples.hpp"
#include "discrete/Scheme.hpp"
#include "discrete/Tiling.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

enum class Precision { Working, Extended, Quadruple };

/// What the intervals before the first say of its left end values v: rows (v - values) = 0.
struct Prior {
  Matrix rows;
  /// In place of the rows, for a model too large for a dense triangle.
  std::vector<double> diagonal;
  std::vector<Quadruple> values;
};

/// A problem on a mesh: its weighted residual at a function, and the derivatives that make up the blocks.
/// Calls that take a function are collective. Where the model is not finite they throw std::domain_error.
class Collocation {
 public:
  /// The problem has to outlive this object.
  Collocation(const ProblemData& problem, std::shared_ptr<const Scheme> scheme,
              std::shared_ptr<const Mesh> mesh, Team team, Weighting weighting, int lanes);

  const ProblemData& problem() const { return problem_; }
  const Scheme& scheme() const { return *scheme_; }
  const Space& space() const { return *scheme_->space; }
  const Mesh& mesh() const { return *mesh_; }
  const std::shared_ptr<const Mesh>& sharedMesh() const { return mesh_; }
  const Team& team() const { return team_; }
  const Tiling& tiling() const { return tiling_; }
  const ConditionRows& conditions() const { return conditions_; }
  Weighting& weighting() { return weighting_; }
  const Weighting& weighting() const { return weighting_; }
  Piecewise zero() const { return {scheme_->space, mesh_, tiling_.range}; }

  /// On a single rank, a prior takes the place of the conditions. It has to outlive its use.
  void setPrior(const Prior* prior) { prior_ = prior; }
  const Prior* prior() const { return prior_; }

  /// Takes weights and derivatives at x, and sets the residual. `use` gets the samples of a few tiles at a
  /// time, while they are in cache, and must not communicate. With `shares`, several threads may call it at
  /// once.
  void linearise(const Piecewise& x, Residual& residual, const std::function<void(const Samples&)>& use,
                 bool shares = false);
  /// Those that may evaluate the model.
  Threads modelThreads() const { return problem_.isThreadSafe ? team_.threads() : Threads(); }
  /// The residual at x, with the weights last taken.
  void evaluate(const Piecewise& x, Precision precision, Residual& residual);

  /// The size of an unknown on a local interval, as the weights assume it.
  double assumedSize(int interval, int unknown) const { return sizes_[placeOf(interval, unknown)]; }
  /// An equation's weight on a local interval, and the weighted size of its terms.
  double weight(int interval, int equation) const { return weights_[placeOf(interval, equation)]; }
  double terms(int interval, int equation) const { return terms_[placeOf(interval, equation)]; }
  /// The relative error that a weighted defect of 1 causes, if it lasts only for a time that the nodes do not
  /// see.
  double unseenEffect(int interval, int equation) const { return effects_[placeOf(interval, equation)]; }
  /// Collective: how far the sizes of x spread from those that the weights assume. A common factor changes
  /// nothing.
  double misjudgement(const Piecewise& x) const;
  /// Collective: whether x is much larger than the function last linearised at, so that terms() understate
  /// it.
  bool hasOutgrown(const Piecewise& x) const;
  /// Collective: the norm of the weighted terms of the equations at the last linearisation. Rounding errors
  /// in the residual are about this times the unit of rounding.
  double termNorm() const;

 private:
  /// What one thread needs for a chunk of tiles.
  struct Workspace {
    explicit Workspace(const Collocation& owner);

    NodeValues<double> working;
    std::optional<NodeValues<Extended>> extended;
    std::optional<NodeValues<Quadruple>> quadruple;
    Samples samples;
    std::vector<double> f;
    std::vector<Extended> extendedF;
    /// Of the tile at hand, if the weights are graded: at the interval's rate, and at that near its ends.
    std::array<std::vector<double>, Tiling::mostLanes> grades;
    std::array<std::vector<double>, Tiling::mostLanes> endGrades;
    std::vector<double> scratch;
  };
  /// Calls work(workspace, firstTile, tiles) for all chunks, and returns the sum of its results in their
  /// order.
  template <class Work>
  double forChunks(const Threads& threads, const Work& work);

  std::size_t placeOf(int interval, int index) const {
    const int local = interval - tiling_.range.first;
    const int lanes = tiling_.lanes;
    return (static_cast<std::size_t>(local / lanes) * problem_.size() + index) * lanes + local % lanes;
  }
  void evaluatePrior(const Piecewise& x, Residual& residual) const;
  void findPairs(Workspace& work, const Points<double>& at);
  void takeWeights(Workspace& work, const Piecewise& x);
  template <int lanes>
  void weighEquation(Workspace& work, int local, int equation, const double* rate, const double* magnitudes);
  [[noreturn]] void refuseDerivative(const Workspace& work, int local, int equation, int pair) const;
  void addDampingRows(Workspace& work, int count);
  template <class Real>
  double writeRows(Workspace& work, const Points<Real>& at, const Real* f, int firstTile, Residual& residual);
  template <int lanes, class Real>
  double writeTiles(Workspace& work, const Points<Real>& at, const Real* f, int firstTile,
                    Residual& residual);
  /// The squares of some tiles' rows, or nothing if the model lacks the precision.
  std::optional<double> evaluateExtended(Workspace& work, const Piecewise& x, int firstTile, int tiles,
                                         Residual& residual);
  std::optional<double> evaluateQuadruple(Workspace& work, const Piecewise& x, int firstTile, int tiles,
                                          Residual& residual);
  void finish(double squares, Residual& residual) const;

  const ProblemData& problem_;
  std::shared_ptr<const Scheme> scheme_;
  std::shared_ptr<const Mesh> mesh_;
  Team team_;
  Weighting weighting_;
  Tiling tiling_;
  int chunk_;  ///< tiles per call of the model
  ConditionRows conditions_;
  const Prior* prior_ = nullptr;
  std::vector<std::unique_ptr<Workspace>> workspaces_;
  std::vector<double> chunkSums_;
  std::vector<double> pointWeights_;  ///< the node weights, per point of a tile
  std::vector<double> weights_;       ///< [tile][equation][lane]
  std::vector<double> terms_;         ///< likewise: the weighted size of the terms, without floors
  std::vector<float> effects_;        ///< likewise
  std::vector<double> sizes_;         ///< [tile][unknown][lane]
};

}  // namespace LSCM::Details
