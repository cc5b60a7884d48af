#pragma once

#include <memory>
#include <vector>

#include "LSCM_Model.hpp"
#include "problem/HostSystem.hpp"
#include "problem/ProblemData.hpp"

namespace LSCM::Details {

/// An application's model, whole on every rank. Every rank calls it with the same arguments and gets all
/// results, so the solver's logic runs alike on all, while the model only ever sees vectors of its own.
class Application final : public Model {
 public:
  /// Collective.
  explicit Application(std::shared_ptr<const HostSystem> system);

  const Team& team() const { return system_->team(); }
  /// The places of this rank's unknowns, and of its equations.
  const std::vector<int>& own() const { return system_->share()->places(); }
  /// The pairs of equation and unknown that occur, by rows.
  const std::vector<int>& rowStart() const { return pattern_.rowStart; }
  const std::vector<int>& columns() const { return pattern_.columns; }

  bool isLinear() const override { return system_->isLinear(); }
  void residual(const Points<double>& at, double* f) const override;
  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override;
  /// The same with the derivative of pair i at point p at i * count + p.
  void lineariseSparse(const Points<double>& at, double* f, double* dfdx, double* dfddx) const;

 private:
  /// This rank's entries, point after point.
  std::vector<double> ownPart(const double* all, int count) const;

  std::shared_ptr<const HostSystem> system_;
  Pattern pattern_;
  std::vector<int> targets_;  ///< for each of this rank's pairs, the same pair here
};

/// Collective: an application's problem with its names, guesses and model whole on every rank. Any other
/// stays as it is.
ProblemData gathered(const ProblemData& problem);

}  // namespace LSCM::Details
