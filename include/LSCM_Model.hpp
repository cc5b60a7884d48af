#pragma once

#include <vector>

/// The double-double numbers of the QD library.
struct dd_real;  // NOLINT(readability-identifier-naming)

namespace LSCM {

/// The arguments of F(t, x, x') at `count` points. Unknown j at point p is x[j * count + p].
template <class Real>
struct Points {
  int count;
  const Real* t;
  const Real* x;
  const Real* dx;
};

/// The derivatives of one equation by one unknown, and by that unknown's derivative.
struct Partials {
  int equation;
  int unknown;
  double dfdx;
  double dfddx;
};

/// The equations F(t, x, x') = 0, evaluated at many points in one call. Every way to state a problem ends in
/// this interface; implement it yourself when a model is interpreted, or vectorised over points.
/// With m unknowns, equation i at point p is f[i * count + p].
class Model {
 public:
  virtual ~Model() = default;

  virtual void residual(const Points<double>& at, double* f) const = 0;

  /// The residual and its derivatives by x and by x'. The derivative of equation i by unknown j at point p
  /// is at (i * m + j) * count + p. Both arrays arrive filled with zeros.
  virtual void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const = 0;

  /// The residual in extended precision, or false if the model has none.
  virtual bool extendedResidual(const Points<long double>& /*at*/, long double* /*f*/) const { return false; }

  /// Whether the derivatives depend on t alone.
  virtual bool isLinear() const { return false; }

  /// Appends the derivatives at one point to an empty list, in any order, or returns false if the model has
  /// only the dense ones. Pairs that are left out are 0, and those that are repeated add up. A large model
  /// needs this to cost what its sparsity allows.
  virtual bool sparseDerivatives(double /*t*/, const double* /*x*/, const double* /*dx*/,
                                 std::vector<Partials>& /*partials*/) const {
    return false;
  }

  /// The residual in about 32 digits, or false if the model has none. LSCM_Quadruple.hpp has the type.
  virtual bool quadrupleResidual(const Points<dd_real>& /*at*/, dd_real* /*f*/) const { return false; }
};

}  // namespace LSCM
