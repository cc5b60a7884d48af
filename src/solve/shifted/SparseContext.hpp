#pragma once

#include <memory>
#include <string>
#include <vector>

#include "problem/Pencil.hpp"
#include "solve/setup/Meter.hpp"
#include "solve/setup/Options.hpp"

namespace LSCM::Details {

/// What all parts of a solve through shifted systems share. Every call is collective over the equations'
/// team.
class SparseContext {
 public:
  SparseContext(std::shared_ptr<const SparseEquations> equations, const Options& options, Meter& meter);

  const SparseEquations& equations() const { return *equations_; }
  const Team& team() const { return equations_->share()->team(); }
  const Options& options() const { return options_; }
  Work& work() const { return meter_.work; }
  const MemoryBudget& budget() const { return budget_; }
  /// 1 for the differentiated unknowns, and 0 for the others.
  const Vectors& differentiated() const { return differentiated_; }
  /// An error is measured against size plus floor. Per unknown, that is the absolute tolerance over the
  /// relative one, or less.
  const Vectors& floors() const { return floors_; }
  /// The unknowns of a mask may grow. If they all start far below their floors, but not from 0, these fall to
  /// their size.
  void lowerFloors(const Vectors& mask, const Vectors& x);
  /// Those floors rise again with x.
  void raiseFloors(const Vectors& x);
  void resumeFloors(const Vectors& floors);
  /// The number of entries that are 1 in such a mask.
  int countOf(const Vectors& mask) const;

  /// F at origin + x and dx, in a column for each time. Outside the model's domain it is NaN.
  Vectors residual(const std::vector<double>& times, const Vectors& origin, const Vectors& x,
                   const Vectors& dx);
  /// Null outside the model's domain.
  std::shared_ptr<const Pencil> linearise(double t, const Vectors& x, const Vectors& dx,
                                          const Vectors& sizes);
  /// What the model said when it last refused a point.
  const std::string& fault() const { return fault_; }

  /// From now on takes the residual in extended precision. Returns false if that changes nothing.
  bool extend(double t, const Vectors& x);
  bool isExtended() const { return extended_; }

 private:
  Vectors toleranceFloors() const;

  std::shared_ptr<const SparseEquations> equations_;
  const Options& options_;
  Meter& meter_;
  MemoryBudget budget_;
  Vectors floors_;
  Vectors given_;  ///< the floors of the tolerance, if those above have been lowered
  Vectors differentiated_;
  Lineariser lineariser_;
  bool extended_ = false;
  std::string fault_;
};

}  // namespace LSCM::Details
