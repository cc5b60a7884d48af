#pragma once

#include <Teuchos_RCP.hpp>
#include <memory>
#include <vector>

#include "LSCM_Interval.hpp"
#include "LSCM_Model.hpp"
#include "LSCM_Types.hpp"
#include "base/Team.hpp"
#include "problem/InspectedHost.hpp"

namespace LSCM {
class Problem;
}

namespace LSCM::Details {

/// An application's distributed model, as F(t, x, x') = 0. Every rank calls it with the same arguments and
/// gets all results, so the solver's logic runs alike on all, while the model only ever sees vectors of its
/// own.
///
/// The explicit form becomes x' - f = 0. Where x_j'' occurs, a velocity v_j follows the model's unknowns, the
/// equation x_j' - v_j = 0 follows its equations, and the model gets v_j and v_j' for x_j' and x_j''.
class Application final : public Model {
 public:
  explicit Application(InspectedHost model);

  const Team& team() const { return host().team(); }
  /// Their own() includes the velocities, and the velocities' equations.
  const Layout& unknowns() const { return unknowns_; }
  const Layout& equations() const { return equations_; }
  /// The pairs of equation and unknown that occur, by rows.
  const std::vector<int>& rowStart() const { return pattern_.rowStart; }
  const std::vector<int>& columns() const { return pattern_.columns; }

  bool isLinear() const override { return host().isLinear(); }
  void residual(const Points<double>& at, double* f) const override;
  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override;
  /// The same with the derivative of pair i at point p at i * count + p.
  void lineariseSparse(const Points<double>& at, double* f, double* dfdx, double* dfddx) const;

  /// The model's x, on its map, from the values of all unknowns.
  Teuchos::RCP<Vector> vectorOf(const std::vector<double>& values) const;
  /// Collective: overwrites those values with a vector on that map. The velocities stay.
  void readInto(const Vector& x, std::vector<double>& values) const;

  /// Collective: inspects the model, and makes the problem. The initial x' matters only for velocities.
  static Problem problemOf(const std::shared_ptr<const Host>& host, const HostPoint& initial,
                           Interval interval);

 private:
  const Host& host() const { return *model_.equations.host; }
  /// Whether equation i is x_i' - f_i.
  bool isExplicit(int i) const;
  /// For each of the model's unknowns, whether its derivative k occurs.
  std::vector<bool> occurring(int k) const;
  std::vector<int> differentiated() const;
  HostPoint hostPoint(const Points<double>& at, int p) const;
  void setResidual(const Points<double>& at, int p, const std::vector<double>& r, double* f) const;
  void refuseNewSecondDerivative(const HostPoint& at, const Linearisation& linear) const;

  InspectedHost model_;
  Layout unknowns_;
  Layout equations_;
  /// The model's unknowns that have a velocity, and the others.
  std::vector<int> secondOrder_;
  std::vector<int> lowerOrder_;
  Pattern pattern_;
  /// For each of the model's pairs: the same pair here, and that of the unknown's velocity or -1.
  std::vector<std::pair<int, int>> targets_;
};

}  // namespace LSCM::Details
