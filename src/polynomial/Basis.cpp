#include "polynomial/Basis.hpp"

namespace LSCM::Details {
namespace {

/// Q_(l+1) = (slope tau + shift) Q_l - lag Q_(l-1)
template <class Real>
struct Recurrence {
  Recurrence(Polynomials family, int l) {
    if (family == Polynomials::Monomial) return;
    const bool legendre = family == Polynomials::Legendre;
    shift = legendre ? -Real(2 * l + 1) / Real(l + 1) : l == 0 ? -1 : -2;
    slope = -2 * shift;
    lag = legendre ? Real(l) / Real(l + 1) : 1;
  }
  Real slope = 1;
  Real shift = 0;
  Real lag = 0;
};

/// Column l holds the Legendre coefficients of Q_l, from 2 tau P_i = P_i + ((i+1) P_(i+1) + i P_(i-1)) /
/// (2i+1).
ExtendedMatrix familyInLegendre(Polynomials family, int size) {
  ExtendedMatrix q(size, size);
  q(0, 0) = 1;
  for (int l = 0; l + 1 < size; ++l) {
    if (family == Polynomials::Legendre) {
      q(l + 1, l + 1) = 1;
      continue;
    }
    const Recurrence<Extended> step(family, l);
    for (int i = 0; i <= l; ++i) {
      const Extended half = step.slope * q(i, l) / 2;
      q(i, l + 1) += half + step.shift * q(i, l) - (l > 0 ? step.lag * q(i, l - 1) : 0);
      q(i + 1, l + 1) += half * (i + 1) / (2 * i + 1);
      if (i > 0) q(i - 1, l + 1) += half * i / (2 * i + 1);
    }
  }
  return q;
}

/// Column l holds the integral of Q_l from 0, in Q_0 ... Q_size.
Matrix familyIntegrals(Polynomials family, int size) {
  Matrix a(size + 1, size);
  for (int l = 0; l < size; ++l) {
    if (family == Polynomials::Monomial) {
      a(l + 1, l) = 1.0 / (l + 1);
    } else if (l == 0) {
      a(0, 0) = a(1, 0) = 0.5;
    } else if (family == Polynomials::Legendre) {
      a(l + 1, l) = 1.0 / (4 * l + 2);
      a(l - 1, l) = -a(l + 1, l);
    } else {
      a(l + 1, l) = 0.25 / (l + 1);
      if (l > 1) a(l - 1, l) = -0.25 / (l - 1);
      a(0, l) = l == 1 ? -0.125 : (l % 2 == 0 ? -0.5 : 0.5) / (l * l - 1);
    }
  }
  return a;
}

/// The sum of coefficients[l] Q_l(tau) for l < count, by Clenshaw's recurrence (Horner's, for powers).
double clenshaw(Polynomials family, const double* coefficients, int count, double tau) {
  double next = 0;
  double lagged = 0;
  for (int l = count - 1; l >= 0; --l) {
    const Recurrence<double> step(family, l);
    const double sum = coefficients[l] + (step.slope * tau + step.shift) * next - lagged;
    lagged = step.lag * next;
    next = sum;
  }
  return next;
}

}  // namespace

Basis::Basis(Polynomials family, int size) : family_(family), coefficients_(size, size) {
  for (int l = 0; l < size; ++l) coefficients_(l, l) = 1;
  complete();
}

Basis::Basis(Polynomials representation, const std::vector<Extended>& nodes) : family_(representation) {
  const int size = length(nodes);
  ExtendedMatrix values(size, size);
  for (int i = 0; i < size; ++i) {
    values(i, 0) = 1;
    for (int l = 0; l + 1 < size; ++l) {
      const Recurrence<Extended> step(family_, l);
      values(i, l + 1) =
          (step.slope * nodes[i] + step.shift) * values(i, l) - (l > 0 ? step.lag * values(i, l - 1) : 0);
    }
  }
  coefficients_ = toDouble(inverse(values));
  complete();
}

void Basis::complete() {
  integrals_ = familyIntegrals(family_, size()) * coefficients_;
  ExtendedMatrix exact(size(), size());
  for (int l = 0; l < size(); ++l)
    for (int i = 0; i < size(); ++i) exact(i, l) = coefficients_(i, l);
  toLegendre_ = familyInLegendre(family_, size()) * exact;
}

double Basis::value(int l, double tau) const { return clenshaw(family_, &coefficients_(0, l), size(), tau); }

double Basis::integral(int l, double tau) const {
  // The ends are exact, so that the continuity rows hold no rounding noise in place of zeros.
  if (tau == 0) return 0;
  if (tau == 1) return static_cast<double>(toLegendre_(0, l));
  return clenshaw(family_, &integrals_(0, l), size() + 1, tau);
}

}  // namespace LSCM::Details
