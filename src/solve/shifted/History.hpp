#pragma once

#include <memory>
#include <vector>

#include "discrete/Piecewise.hpp"
#include "solve/shifted/Piece.hpp"

namespace LSCM::Details {

/// Sets the coefficients of one interval from the values at the tableau's points, point after point.
void setFromPoints(const Space& space, const double* points, double* coefficients);

/// The steps of a run, in the unknowns that this rank owns. It holds plain numbers, and so may outlive
/// Kokkos.
class History {
 public:
  History(std::shared_ptr<const Share> share, int degree) : share_(std::move(share)), degree_(degree) {}
  /// From a function of this rank's own unknowns.
  History(std::shared_ptr<const Share> share, const Piecewise& own);

  /// Collective. The step has to begin where the last ended.
  void append(const SparseContext& context, const Piece& step);
  bool empty() const { return steps_.empty(); }
  const Mesh& mesh() const { return mesh_; }
  const Share& share() const { return *share_; }
  /// Whether this rank has all unknowns.
  bool isWhole() const { return share_->team().size() == 1; }
  /// Of all ranks.
  double bytes() const { return 1.0 * sizeof(double) * (degree_ + 1) * share_->total() * length(steps_); }

  /// This rank's own values, or derivatives.
  std::vector<double> at(double t, bool derivative) const;
  /// Collective: those of all ranks.
  std::vector<double> allAt(double t, bool derivative) const {
    return share_->gather(at(t, derivative).data());
  }
  /// Collective: this history with all unknowns on every rank.
  History gathered() const;
  /// The unknowns of a share, which has to be this one's unless this rank has all.
  Piecewise partOf(const Share& wanted) const;
  /// Collective: the same again, as the dense solvers hold a function.
  Piecewise asPiecewise() const;

 private:
  std::shared_ptr<const Share> share_;
  int degree_;
  std::vector<double> differentiated_;
  Mesh mesh_;
  /// The values at the tableau's points, point after point.
  std::vector<std::vector<double>> steps_;
};

}  // namespace LSCM::Details
