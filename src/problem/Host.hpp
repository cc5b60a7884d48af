#pragma once

#include <array>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "LSCM_Problem.hpp"
#include "base/Halo.hpp"
#include "base/Text.hpp"
#include "problem/Layout.hpp"

namespace LSCM::Details {

/// Something for each of x, x' and x''.
template <class T>
using ByOrder = std::array<T, 3>;

/// This rank's own entries of the arguments of a host's f.
struct HostPoint {
  /// With derivatives that are 0.
  static HostPoint atRest(double t, const std::vector<double>& x) {
    return {t, {x, std::vector<double>(x.size()), std::vector<double>(x.size())}};
  }

  double t = 0;
  ByOrder<std::vector<double>> x;
};

/// The c of W = c[0] df/dx + c[1] df/dx' + c[2] df/dx''. Thyra calls them beta, alpha and W_x_dot_dot_coeff.
using Coefficients = ByOrder<double>;

/// Collective: from own entries of one side of W to those of the other, by its inverse or the transposed one.
using HostInverse = std::function<std::vector<double>(const std::vector<double>& right, bool transposed)>;

/// Collective: from a change of all parameters to that of the own rows, or the transpose.
using ParameterMap = std::function<std::vector<double>(const std::vector<double>& v, bool transposed)>;

/// An application's model as it is, in plain numbers. An array has this rank's own entries of a layout.
class Host {
 public:
  virtual ~Host() = default;

  const Team& team() const { return unknowns_.share()->team(); }
  const Layout& unknowns() const { return unknowns_; }
  const Layout& equations() const { return equations_; }
  int size() const { return unknowns_.size(); }
  /// Of derivative k of the unknown at a place.
  std::string nameOf(int place, int k = 0) const {
    constexpr ByOrder<const char*> names{"x", "x_dot", "x_dot_dot"};
    return names[k] + ('[' + std::to_string(unknowns_.index(place))) + ']';
  }

  /// The highest derivative that f takes. Order 0 is the explicit form x' = f, and the others are f = 0.
  virtual int order() const { return 1; }
  /// Whether f is computed from matrices that depend on t alone, so that W needs no check.
  virtual bool isLinear() const { return false; }
  /// Whether there is a W that takes the coefficients up to this order.
  virtual bool hasMatrix(int order) const = 0;
  /// What stands for 0 among those coefficients: a power of two, or 0 itself.
  virtual double leastCoefficient(int /*order*/) const { return 0; }
  /// Whether entries() has the zeros of a sparse matrix too.
  virtual bool storesPattern() const { return true; }

  /// Collective. Sets f, and `overwritten`, which is x less what the model left in its copy of x. With
  /// coefficients it also forms W. If only W is wanted, at the point of the call before, both arrays are
  /// null.
  virtual void evaluate(const HostPoint& at, const Coefficients* coefficients, double* f,
                        double* overwritten) const = 0;
  /// This rank's part of the last W, or nothing on all ranks if it can only be applied.
  virtual std::optional<StoredMatrix> entries() const = 0;
  /// Collective: the product of such a W with v.
  virtual std::vector<double> apply(const std::vector<double>& /*v*/) const {
    throw std::logic_error("This model's W has entries, and is not applied.");
  }

  /// Whether the model has a solver or a preconditioner for its W, and whether it was given to be used.
  enum class Solver { None, Offered, Preferred };
  virtual Solver solver() const { return Solver::None; }
  /// Collective. It lasts until the next.
  virtual HostInverse inverse(const HostPoint& /*at*/, const Coefficients& /*coefficients*/) const {
    return nullptr;
  }

  virtual std::vector<Parameter> parameters() const { return {}; }
  /// The values for the calls that follow. None stand for the model's own.
  virtual void hold(const std::vector<double>& /*values*/) const {}
  /// Collective: df/dp, if the model has it. It lasts until the next.
  virtual ParameterMap byParameters(const HostPoint& /*at*/) const { return nullptr; }

  virtual std::vector<std::string> responses() const { return {}; }
  /// Collective.
  virtual double response(int /*which*/, const HostPoint& /*at*/) const { return 0; }
  /// Collective: the derivatives of a response by the own entries of x or x', or by all parameters, if it has
  /// them.
  virtual std::optional<std::vector<double>> responseByUnknowns(int /*which*/, const HostPoint& /*at*/,
                                                                int /*order*/) const {
    return std::nullopt;
  }
  virtual std::optional<std::vector<double>> responseByParameters(int /*which*/,
                                                                  const HostPoint& /*at*/) const {
    return std::nullopt;
  }

 protected:
  Host(Layout unknowns, Layout equations)
      : unknowns_(std::move(unknowns)), equations_(std::move(equations)) {}

 private:
  Layout unknowns_;
  Layout equations_;
};

}  // namespace LSCM::Details
