#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/Halo.hpp"
#include "problem/Host.hpp"
#include "problem/Pattern.hpp"

namespace LSCM::Details {

/// dF/dx and dF/dx' in this rank's rows. The columns of the pattern are those of the halo.
struct SparseJacobians {
  /// It stays the same object while the pattern does not grow.
  std::shared_ptr<const Pattern> pattern;
  std::shared_ptr<const Halo> halo;
  std::vector<double> byValue;
  std::vector<double> bySlope;
};

/// F(t, x, x') = 0 at the cost of its sparsity. A rank owns the same places of the unknowns and of the
/// equations, and arrays hold its own entries, point after point. Calls that evaluate are collective.
class SparseEquations {
 public:
  virtual ~SparseEquations() = default;

  virtual const std::shared_ptr<const Share>& share() const = 0;
  virtual std::string nameOf(int place) const = 0;
  /// 1 for the own unknowns that are differentiated, and 0 for the others.
  virtual std::vector<double> differentiated() const = 0;
  virtual bool isLinear() const = 0;

  virtual void residual(const std::vector<double>& times, const double* x, const double* dx,
                        double* f) const = 0;
  /// The same at origin + x, with the sum and the residual in extended precision; false if there is none.
  virtual bool extendedResidual(const std::vector<double>& /*times*/, const double* /*origin*/,
                                const double* /*x*/, const double* /*dx*/, double* /*f*/) const {
    return false;
  }
  /// Nothing if the model is matrix-free.
  virtual std::optional<SparseJacobians> jacobians(double t, const double* x, const double* dx) const = 0;

  virtual Host::Solver solver() const { return Host::Solver::None; }
  /// The host's own for shift dF/dx' + dF/dx.
  virtual HostInverse inverse(double /*t*/, const double* /*x*/, const double* /*dx*/,
                              double /*shift*/) const {
    return nullptr;
  }
};

}  // namespace LSCM::Details
