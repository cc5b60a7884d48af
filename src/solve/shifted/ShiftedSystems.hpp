#pragma once

#include <memory>
#include <optional>

#include "linear/shifted/ShiftedSolver.hpp"
#include "solve/shifted/SparseContext.hpp"

namespace LSCM::Details {

/// The one factored matrix W = shift E + B, and the decision when to replace it. It only preconditions, so it
/// serves other step lengths, degrees and Jacobians at the price of more iterations.
class ShiftedSystems {
 public:
  /// Throws std::invalid_argument if the model cannot serve the "Shifted Solver".
  explicit ShiftedSystems(SparseContext& context);

  /// Returns false if W is singular.
  bool factor(const std::shared_ptr<const Pencil>& pencil, double shift);
  /// The same, but only once the iterations that old factors have wasted would have paid for new ones. Those
  /// are made for a step that is `lead` times as long.
  bool prepare(const std::shared_ptr<const Pencil>& pencil, double shift, const Vectors& sizes, double lead);
  void forget() { pencil_.reset(); }
  /// Whether new factors would hardly differ.
  bool isFreshFor(const std::shared_ptr<const Pencil>& pencil, double shift) const;

  /// Overwrites x, and returns it, or empty vectors if an iteration fails. `accuracy` is asked of that.
  Vectors solve(const Vectors& x, double accuracy, bool transposed = false);

  /// The sizes, raised to what errors of that size in the equations would cause. Unknowns of higher index
  /// respond with powers of the shift, and in this norm an iteration sees their causes too.
  Vectors balanced(const Vectors& sizes);
  /// For each equation, the residual that would change the unknowns by about their sizes. It stays as it is
  /// for these factors.
  const Vectors& tolerable(const Vectors& sizes);
  /// 0 for the equations without a derivative.
  const Vectors& slopeRows() const { return slopeRows_; }

  double shift() const { return shift_; }
  const Pencil& pencil() const { return *pencil_; }
  bool usesHost() const { return usesHost_; }
  bool isDirect() const { return solver_->isDirect(); }
  std::optional<Determinant> determinant() const { return solver_->determinant(); }

 private:
  /// By what fraction W has changed with the pencil.
  double driftTo(const Pencil& pencil, const Vectors& sizes);

  SparseContext& context_;
  bool usesHost_;
  std::unique_ptr<ShiftedSolver> solver_;
  /// The solver has seen its graph.
  std::shared_ptr<const Pencil> shaped_;
  std::shared_ptr<const Pencil> pencil_;
  ShiftedMatrix matrix_;
  Vectors slopeRows_;
  Vectors response_;
  Vectors tolerable_;
  double shift_ = 0;
  /// Since the last prepare(): the solves, and the fraction of them that fresh factors would have saved.
  double solves_ = 0;
  double penalty_ = 0;
  double wasted_ = 0;
};

}  // namespace LSCM::Details
