#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "base/Numbers.hpp"
#include "polynomial/Legendre.hpp"

namespace LSCM::Details {

/// The polynomials on one interval, in end-value form. With tau from 0 to 1,
///   a differentiated unknown is left (1 - tau) + right tau + the sum of b_l (integral of P_l) for 0 < l < N,
///   an algebraic one is the sum of a_l P_l for l < N.
/// The integrals vanish at both ends, so neighbours are continuous when they share an end value.
/// The columns are all b and a (the interior), then the left values, then the right ones.
class Space {
 public:
  /// `order` lists the unknowns as their interior columns follow each other; if it is empty, they rise.
  Space(int unknowns, const std::vector<int>& differentiated, int degree, const std::vector<int>& order);

  int unknowns() const { return length(slot_); }
  int degree() const { return degree_; }
  /// The number of differentiated unknowns.
  int ends() const { return length(differentiated_); }
  const std::vector<int>& differentiated() const { return differentiated_; }
  bool isDifferentiated(int unknown) const { return slot_[unknown] >= 0; }

  bool hasColumnsOf(const Space& other) const {
    return this == &other || (degree_ == other.degree_ && slot_ == other.slot_ && origin_ == other.origin_);
  }
  int columns() const { return interior() + 2 * ends(); }
  int interior() const { return unknowns() * degree_ - ends(); }
  int left(int unknown) const { return interior() + slot_[unknown]; }
  int right(int unknown) const { return left(unknown) + ends(); }
  /// The column of b_l or a_l.
  int column(int unknown, int l) const { return origin_[unknown] + l; }
  /// The first l for which there is such a column.
  int lowest(int unknown) const { return isDifferentiated(unknown) ? 1 : 0; }

  /// Close to the largest magnitude that an unknown has on the interval, and not below it.
  double magnitude(const double* coefficients, int unknown) const {
    const int origin = origin_[unknown];
    double sum = 0;
    if (!isDifferentiated(unknown)) {
      for (int l = 0; l < degree_; ++l) sum += std::abs(coefficients[origin + l]);
      return sum;
    }
    for (int l = 1; l < degree_; ++l) sum += peak_[l] * std::abs(coefficients[origin + l]);
    return sum + worst(std::abs(coefficients[left(unknown)]), std::abs(coefficients[right(unknown)]));
  }
  /// Close to it, and not above.
  double leastMagnitude(const double* coefficients, int unknown) const;
  /// The magnitude of the term with b_l or a_l.
  double term(const double* coefficients, int unknown, int l) const;

  /// All unknowns and their derivatives at the place tau of an interval of this width, where c(column) gives
  /// the coefficients. dx may be null.
  template <class Real, class Coefficients>
  void evaluate(const Coefficients& c, Real tau, Real width, Real* x, Real* dx) const;

 private:
  int degree_;
  std::vector<int> differentiated_;
  std::vector<int> slot_;
  std::vector<int> origin_;
  std::vector<double> peak_;  ///< a bound on the integral of P_l
};

template <class Real, class Coefficients>
void Space::evaluate(const Coefficients& c, Real tau, Real width, Real* x, Real* dx) const {
  // The usual degrees need no heap.
  constexpr int usualDegree = 31;
  std::array<Real, 3 * (usualDegree + 1)> near;
  std::vector<Real> far(degree_ > usualDegree ? 3 * (degree_ + 1) : 0);
  Real* const p = far.empty() ? near.data() : far.data();
  Real* const integral = p + degree_ + 1;
  Real* const slope = integral + degree_ + 1;
  legendreValues(tau, degree_, p);
  legendreSlopes(p, degree_, slope);
  for (int l = 1; l < degree_; ++l) integral[l] = legendreIntegral(p, l);
  for (int j = 0; j < unknowns(); ++j) {
    const bool differentiated = isDifferentiated(j);
    Real value = 0;
    Real rise = 0;
    for (int l = degree_ - 1; l >= lowest(j); --l) {
      const Real own = c(column(j, l));
      value += own * (differentiated ? integral[l] : p[l]);
      rise += own * (differentiated ? p[l] : slope[l]);
    }
    if (differentiated) {
      const Real first = c(left(j));
      const Real last = c(right(j));
      value += tau < Real(0.5) ? first + tau * (last - first) : last - (1 - tau) * (last - first);
      rise += last - first;
    }
    x[j] = value;
    if (dx != nullptr) dx[j] = rise / width;
  }
}

}  // namespace LSCM::Details
