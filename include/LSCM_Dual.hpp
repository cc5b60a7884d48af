#pragma once

/// \file
/// The scalar that carries derivatives through a residual. Nothing here is for direct use.

// Without these two, an unqualified abs(x[0]) would take an int, and sin(x[0]) would lose long double.
#include <math.h>
#include <stdlib.h>

#include <Sacado.hpp>
#include <type_traits>

namespace LSCM::Details::Duals {

constexpr int mostDirections = 24;
using Base = Sacado::Fad::SLFad<double, mostDirections>;

/// A Sacado number that needs no heap. Its operators and functions return values, where Sacado's own return
/// expressions that dangle when `auto` holds them.
class Dual : public Base {
 public:
  Dual() = default;
  template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
  Dual(Number value) : Base(static_cast<double>(value)) {}
  template <class Expression, std::enable_if_t<Sacado::IsExpr<Expression>::value, int> = 0>
  Dual(const Expression& expression) : Base(expression) {}
  /// The variable of one direction among `directions`; a constant if it is outside them.
  Dual(int directions, int direction, double value)
      : Base(direction >= 0 && direction < directions ? directions : 0, value) {
    if (size() > 0) fastAccessDx(direction) = 1;
  }
};

inline const Base& operand(const Dual& a) { return a; }
template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
double operand(Number a) {
  return static_cast<double>(a);
}

/// Dual, if that is among the types and the others are plain numbers.
template <class... T>
using Result = std::enable_if_t<
    (std::is_same_v<T, Dual> || ...) && ((std::is_same_v<T, Dual> || std::is_arithmetic_v<T>)&&...), Dual>;

// clang-format off
#define LSCM_UNARY(name) \
  template <class A> Result<A> name(const A& a) { return name(operand(a)); }
#define LSCM_BINARY(name) \
  template <class A, class B> Result<A, B> name(const A& a, const B& b) { return name(operand(a), operand(b)); }
#define LSCM_COMPARISON(op) \
  inline bool operator op(const Dual& a, const Dual& b) { return a.val() op b.val(); } \
  template <class B, class = Result<Dual, B>> bool operator op(const Dual& a, const B& b) { return a op Dual(b); } \
  template <class A, class = Result<A, Dual>> bool operator op(const A& a, const Dual& b) { return Dual(a) op b; }
#define LSCM_USING(name) using LSCM::Details::Duals::name;
#define LSCM_UNARY_FUNCTIONS(F) \
  F(abs) F(fabs) F(sqrt) F(cbrt) F(exp) F(log) F(log10) F(sin) F(cos) F(tan) F(asin) F(acos) F(atan) \
  F(sinh) F(cosh) F(tanh) F(asinh) F(acosh) F(atanh)

LSCM_UNARY(operator+) LSCM_UNARY(operator-)
LSCM_BINARY(operator+) LSCM_BINARY(operator-) LSCM_BINARY(operator*) LSCM_BINARY(operator/)
LSCM_COMPARISON(<) LSCM_COMPARISON(<=) LSCM_COMPARISON(>) LSCM_COMPARISON(>=) LSCM_COMPARISON(==) LSCM_COMPARISON(!=)
LSCM_UNARY_FUNCTIONS(LSCM_UNARY)
LSCM_BINARY(pow) LSCM_BINARY(atan2)

// A constant that wins stays a constant: the root of one with a gradient of zeros would have that of 0/0.
template <class A, class B> Result<A, B> min(const A& a, const B& b) { return b < a ? Dual(b) : Dual(a); }
template <class A, class B> Result<A, B> max(const A& a, const B& b) { return a < b ? Dual(b) : Dual(a); }

}  // namespace LSCM::Details::Duals

// Sacado puts its functions here too, so without these std::sin(x[0]) would give an expression.
namespace std {
LSCM_UNARY_FUNCTIONS(LSCM_USING)
LSCM_USING(pow) LSCM_USING(atan2) LSCM_USING(min) LSCM_USING(max)
}

namespace Sacado {
// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a template
#define LSCM_TRAIT(name) \
  template <> struct name<LSCM::Details::Duals::Dual> : name<LSCM::Details::Duals::Base> {};
// NOLINTEND(bugprone-macro-parentheses)
LSCM_TRAIT(IsADType) LSCM_TRAIT(ScalarType) LSCM_TRAIT(ValueType) LSCM_TRAIT(ScalarValue) LSCM_TRAIT(Value)
#undef LSCM_TRAIT
}
// clang-format on

#undef LSCM_UNARY
#undef LSCM_BINARY
#undef LSCM_COMPARISON
#undef LSCM_USING
