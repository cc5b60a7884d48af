#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "LSCM_Interval.hpp"
#include "base/IndexSet.hpp"
#include "problem/InspectedHost.hpp"
#include "problem/SparseEquations.hpp"

namespace LSCM {
class Problem;
}

namespace LSCM::Details {

/// An application's model as F(t, x, x') = 0, distributed as the application has it.
///
/// The explicit form becomes x' - f = 0. Where x_j'' occurs, a velocity v_j follows the model's unknowns, the
/// equation x_j' - v_j = 0 follows its equations, and the model gets v_j and v_j' for x_j' and x_j''. A rank
/// owns the velocities of its unknowns, and holds them after those.
class HostSystem final : public SparseEquations, public std::enable_shared_from_this<HostSystem> {
 public:
  /// Collective.
  explicit HostSystem(InspectedHost model);

  const std::shared_ptr<const Share>& share() const override { return share_; }
  std::string nameOf(int place) const override;
  std::vector<double> differentiated() const override;
  bool isLinear() const override { return host().isLinear(); }
  void residual(const std::vector<double>& times, const double* x, const double* dx,
                double* f) const override;
  std::optional<SparseJacobians> jacobians(double t, const double* x, const double* dx) const override;
  Host::Solver solver() const override;
  HostInverse inverse(double t, const double* x, const double* dx, double shift) const override;

  /// The same, and the residual unless f is null. It needs a pattern.
  SparseJacobians linearise(double t, const double* x, const double* dx, double* f) const;
  bool isMatrixFree() const { return model_.isMatrixFree; }
  const Pattern& pattern() const { return pattern_ ? *pattern_ : model_.equations.pattern; }
  const Halo& halo() const { return pattern_ ? halo_ : model_.equations.halo; }

  /// Collective: the same model at other values of its parameters.
  std::shared_ptr<const HostSystem> withParameters(std::vector<double> values) const;
  /// Collective: lets the callbacks of events see other values, until the model is next evaluated.
  void hold(const std::vector<double>& values) const { host().hold(values); }
  /// Collective, after withParameters: dF/dp. Where the model lacks it, differences with this relative step
  /// take its place.
  ParameterMap byParameters(double t, const double* x, const double* dx, double step) const;
  /// Collective, likewise: a response, and its derivatives by the own unknowns, their derivatives and the
  /// parameters.
  double response(int which, double t, const double* x, const double* dx) const;
  std::array<std::vector<double>, 3> responseGradient(int which, double t, const double* x, const double* dx,
                                                      double step) const;

  const Team& team() const { return share_->team(); }
  /// Of the model's own x, without the velocities.
  const Layout& layout() const { return host().unknowns(); }
  /// Over all ranks.
  int differentiatedCount() const { return differentiatedCount_; }
  double pairCount() const { return pairCount_; }
  /// This rank's own.
  std::vector<double> initialValues() const;
  const std::vector<std::string>& warnings() const { return model_.warnings; }
  /// Of all unknowns. They are made when they are first asked for, without a message.
  const std::vector<std::string>& names() const;

 private:
  const Host& host() const { return *model_.equations.host; }
  /// Whether equation i is x_i' - f_i.
  bool isExplicit(int i) const;
  void addVelocities();
  /// It lasts until the next.
  const HostPoint& hostPoint(double t, const double* x, const double* dx) const;
  void setResidual(const double* x, const double* dx, const std::vector<double>& r, double* f) const;
  void refuseNewSecondDerivative(const HostPoint& at, const Linearisation& linear) const;

  /// The derivative of f(), a list, along a change of the parameters.
  template <class Function>
  std::vector<double> slopeAlong(const std::vector<double>& change, double step, const Function& f) const;
  std::vector<double> responseByUnknowns(int which, const HostPoint& at, int order, double step) const;

  InspectedHost model_;
  std::vector<double> parameters_;  ///< empty for the model's own
  std::shared_ptr<const Share> share_;
  /// The own unknowns that have a velocity, and the places of those on all ranks.
  std::vector<int> secondOrder_;
  IndexSet velocities_;
  /// With velocities the pattern is not the model's. Then each of the model's pairs has the same pair here,
  /// and that of the unknown's velocity or -1.
  std::optional<Pattern> pattern_;
  Halo halo_;
  std::vector<std::pair<int, int>> targets_;
  int differentiatedCount_ = 0;
  double pairCount_ = 0;
  mutable HostPoint point_;
  mutable std::vector<double> residual_;
  mutable std::once_flag named_;
  mutable std::vector<std::string> names_;
};

/// Collective: inspects the model, and makes the problem. The initial x' matters only for velocities.
Problem problemOf(const std::shared_ptr<const Host>& host, const HostPoint& initial, Interval interval);

}  // namespace LSCM::Details
