#pragma once

#include <array>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "base/Team.hpp"
#include "base/Text.hpp"
#include "problem/Layout.hpp"

namespace LSCM::Details {

/// Something for each of x, x' and x''.
template <class T>
using ByOrder = std::array<T, 3>;

/// The arguments of a host's f, whole on every rank.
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

/// An application's model as it is, in plain numbers that are ordered by places.
class Host {
 public:
  virtual ~Host() = default;

  const Team& team() const { return team_; }
  const Layout& unknowns() const { return unknowns_; }
  const Layout& equations() const { return equations_; }
  int size() const { return unknowns_.size(); }
  /// Of derivative k of an unknown.
  std::string nameOf(int unknown, int k = 0) const {
    constexpr ByOrder<const char*> names{"x", "x_dot", "x_dot_dot"};
    return concat(names[k], '[', unknowns_.indices()[unknown], ']');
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

  /// Collective. Sets this rank's own places of f, and of `overwritten`, which is x less what the model left
  /// in its copy of x. With coefficients it also forms W. If only W is wanted, at the point of the call
  /// before, both arrays are null.
  virtual void evaluate(const HostPoint& at, const Coefficients* coefficients, double* f,
                        double* overwritten) const = 0;
  /// This rank's entries of the last W, or nothing on all ranks if it can only be applied.
  virtual std::optional<std::vector<MatrixEntry>> entries() const = 0;
  /// Collective: the whole product of such a W with v.
  virtual std::vector<double> apply(const std::vector<double>& /*v*/) const {
    throw std::logic_error("This model's W has entries, and is not applied.");
  }

 protected:
  Host(Team team, Layout unknowns, Layout equations)
      : team_(std::move(team)), unknowns_(std::move(unknowns)), equations_(std::move(equations)) {}

 private:
  Team team_;
  Layout unknowns_;
  Layout equations_;
};

}  // namespace LSCM::Details
