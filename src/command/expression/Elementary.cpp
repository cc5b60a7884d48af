#include "command/expression/Elementary.hpp"

namespace LSCM::Command::Elementary {
namespace {

/// QD cannot reduce an angle beyond the first, and its products overflow beyond the second.
constexpr double largestAngle = 1e15;
constexpr double largestNumber = 1e290;
/// Below this, series and corrections are used in place of differences with 1.
constexpr double nearZero = 0.5;
/// Beyond these, erf and tanh are 1 to all digits, and a square hides a 1.
constexpr double flatErf = 9;
constexpr double flatTanh = 40;
constexpr double hugeRoot = 1e17;

bool isOrdinary(double value) {
  return std::abs(value) < largestNumber && std::abs(value) > 1 / largestNumber;
}

/// The function's value in double where that or the argument is zero, extreme or not a number.
template <class Function>
Quadruple guarded(const Quadruple& a, double plain, const Function& function) {
  return isOrdinary(a.x[0]) && isOrdinary(plain) ? Quadruple(function()) : Quadruple(plain);
}

template <class Function>
Quadruple periodic(const Quadruple& a, double plain, const Function& function) {
  return std::abs(a.x[0]) < largestAngle ? guarded(a, plain, function) : Quadruple(plain);
}

/// The sum of a series from its first term, and the ratio of term n to the one before.
template <class Ratio>
Quadruple series(Quadruple term, const Ratio& ratio) {
  Quadruple sum = term;
  for (int n = 1; std::abs(term.x[0]) > Details::quadrupleEpsilon * std::abs(sum.x[0]); ++n)
    sum += term *= ratio(n);
  return sum;
}

Quadruple withSignOf(const Quadruple& a, const Quadruple& magnitude) {
  return a < 0.0 ? -magnitude : magnitude;
}

}  // namespace

Quadruple sin(const Quadruple& a) {
  return periodic(a, std::sin(a.x[0]), [&] { return ::sin(a); });
}
Quadruple cos(const Quadruple& a) {
  return periodic(a, std::cos(a.x[0]), [&] { return ::cos(a); });
}
Quadruple tan(const Quadruple& a) { return Elementary::sin(a) / Elementary::cos(a); }

Quadruple atan2(const Quadruple& a, const Quadruple& b) {
  const double scale = std::abs(a.x[0]) + std::abs(b.x[0]);
  return isOrdinary(scale) ? ::atan2(a / scale, b / scale) : Quadruple(std::atan2(a.x[0], b.x[0]));
}
Quadruple atan(const Quadruple& a) { return Elementary::atan2(a, Quadruple(1)); }
Quadruple asin(const Quadruple& a) { return Elementary::atan2(a, Elementary::sqrt((1.0 - a) * (1.0 + a))); }
Quadruple acos(const Quadruple& a) { return Elementary::atan2(Elementary::sqrt((1.0 - a) * (1.0 + a)), a); }

Quadruple exp(const Quadruple& a) {
  return guarded(a, std::exp(a.x[0]), [&] { return ::exp(a); });
}
Quadruple expm1(const Quadruple& a) {
  if (!(std::abs(a.x[0]) < nearZero)) return Elementary::exp(a) - 1.0;
  return series(a, [&](int n) { return a / (n + 1.0); });
}
Quadruple log1p(const Quadruple& a) {
  if (!(std::abs(a.x[0]) < nearZero)) return Elementary::log(1.0 + a);
  // One step of Newton's method doubles the digits.
  const double first = std::log1p(a.x[0]);
  const Quadruple rise = Elementary::expm1(Quadruple(first));
  return first + (a - rise) / (1.0 + rise);
}
Quadruple log(const Quadruple& a) {
  if (std::abs((a - 1.0).x[0]) < nearZero) return Elementary::log1p(a - 1.0);
  return guarded(a, std::log(a.x[0]), [&] { return ::log(a); });
}

Quadruple sinh(const Quadruple& a) {
  const Quadruple rise = Elementary::expm1(::abs(a));
  return guarded(a, std::sinh(a.x[0]), [&] { return withSignOf(a, 0.5 * (rise + rise / (1.0 + rise))); });
}
Quadruple cosh(const Quadruple& a) {
  return guarded(a, std::cosh(a.x[0]), [&] { return ::cosh(a); });
}
Quadruple tanh(const Quadruple& a) {
  if (!(std::abs(a.x[0]) < flatTanh)) return std::tanh(a.x[0]);
  const Quadruple rise = Elementary::expm1(2.0 * a);
  return rise / (rise + 2.0);
}
Quadruple asinh(const Quadruple& a) {
  const Quadruple size = ::abs(a);
  if (size > hugeRoot) return withSignOf(a, Elementary::log(2.0 * size));
  return withSignOf(a, Elementary::log1p(size + a * a / (1.0 + Elementary::sqrt(1.0 + a * a))));
}
Quadruple acosh(const Quadruple& a) {
  if (a > hugeRoot) return Elementary::log(2.0 * a);
  return Elementary::log1p(a - 1.0 + Elementary::sqrt(a - 1.0) * Elementary::sqrt(a + 1.0));
}
Quadruple atanh(const Quadruple& a) { return 0.5 * (Elementary::log1p(a) - Elementary::log1p(-a)); }

Quadruple sqrt(const Quadruple& a) {
  return guarded(a, std::sqrt(a.x[0]), [&] { return ::sqrt(a); });
}
Quadruple cbrt(const Quadruple& a) {
  const Quadruple first = std::cbrt(a.x[0]);
  return guarded(a, first.x[0], [&] { return first + (a / (first * first) - first) / 3.0; });
}
Quadruple pow(const Quadruple& a, const Quadruple& b) {
  const double plain = std::pow(a.x[0], b.x[0]);
  return guarded(a, plain, [&] { return withSignOf(plain, Elementary::exp(b * Elementary::log(::abs(a)))); });
}

Quadruple erf(const Quadruple& a) {
  if (!(std::abs(a.x[0]) < flatErf)) return std::erf(a.x[0]);
  // Abramowitz and Stegun 7.1.6, whose terms have one sign.
  const Quadruple sum = series(a, [&](int n) { return a * a / (n + 0.5); });
  return 2.0 / ::sqrt(Quadruple::_pi) * Elementary::exp(-a * a) * sum;
}

}  // namespace LSCM::Command::Elementary
