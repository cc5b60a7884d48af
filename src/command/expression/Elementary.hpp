#pragma once

#include <cmath>

#include "base/Quadruple.hpp"

/// The elementary functions in all three precisions. Those of QD print a complaint outside their domain,
/// and lose digits near their zeros. These give what the standard ones give there, and keep the digits.
namespace LSCM::Command::Elementary {

using Details::Quadruple;
using std::abs, std::acos, std::acosh, std::asin, std::asinh, std::atan, std::atan2, std::atanh, std::cbrt,
    std::cos, std::cosh, std::erf, std::exp, std::expm1, std::floor, std::isnan, std::log, std::log1p,
    std::pow, std::sin, std::sinh, std::sqrt, std::tan, std::tanh;

inline bool isnan(const Quadruple& a) { return a.isnan(); }
inline Quadruple abs(const Quadruple& a) { return ::abs(a); }
inline Quadruple floor(const Quadruple& a) { return ::floor(a); }
Quadruple sin(const Quadruple& a);
Quadruple cos(const Quadruple& a);
Quadruple tan(const Quadruple& a);
Quadruple asin(const Quadruple& a);
Quadruple acos(const Quadruple& a);
Quadruple atan(const Quadruple& a);
Quadruple sinh(const Quadruple& a);
Quadruple cosh(const Quadruple& a);
Quadruple tanh(const Quadruple& a);
Quadruple asinh(const Quadruple& a);
Quadruple acosh(const Quadruple& a);
Quadruple atanh(const Quadruple& a);
Quadruple exp(const Quadruple& a);
Quadruple expm1(const Quadruple& a);
Quadruple log(const Quadruple& a);
Quadruple log1p(const Quadruple& a);
Quadruple sqrt(const Quadruple& a);
Quadruple cbrt(const Quadruple& a);
Quadruple erf(const Quadruple& a);
Quadruple pow(const Quadruple& a, const Quadruple& b);
Quadruple atan2(const Quadruple& a, const Quadruple& b);

}  // namespace LSCM::Command::Elementary
