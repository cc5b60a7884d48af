#pragma once

#include <cstdint>

#include "command/expression/Elementary.hpp"
#include "command/expression/Interpolant.hpp"

namespace LSCM::Command {

// clang-format off
enum class Operation : std::uint8_t {
  Constant,
  Held,  ///< a number that the solver sets between steps
  Input,
  Negate, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,
  Exp, Expm1, Log, Log1p, Sqrt, Cbrt, Erf, Abs, Sign, Floor,
  Add, Subtract, Multiply, Divide, Power, Atan2, Min, Max, Less, LessEqual, Equal,
  Chain,  ///< a b, but 0 where b is 0: an infinite outer derivative times an inner one that vanishes
  Piece,  ///< the number of the piece of table b that holds a
  Knot,  ///< where piece a of table b starts
  Coefficient,  ///< that of power c, in piece a of table b
  Select  ///< b where a is not 0, else c
};
// clang-format on

constexpr int arity(Operation op) {
  return op <= Operation::Input ? 0 : op < Operation::Add ? 1 : op < Operation::Coefficient ? 2 : 3;
}

/// Whether it jumps or kinks.
constexpr bool isPiecewise(Operation op) {
  return (op >= Operation::Abs && op <= Operation::Floor) ||
         (op >= Operation::Min && op <= Operation::Equal) || op == Operation::Piece;
}

/// Calls use(f), where f(a, b, c) carries out the operation and ignores the arguments that it does not have.
template <class Real, class Use>
void withOperation(Operation op, const Interpolants& tables, const Use& use) {
  using O = Operation;
  using R = Real;
  namespace E = Elementary;
  const auto plain = [](R a) { return Details::nearestDouble(a); };
  const auto table = [&tables, plain](R b) { return tables[static_cast<std::size_t>(plain(b))].get(); };
  // clang-format off
  switch (op) {
    case O::Constant: case O::Held: case O::Input: return;
    case O::Negate: return use([](R a, R, R) { return -a; });
    case O::Sin: return use([](R a, R, R) { return E::sin(a); });
    case O::Cos: return use([](R a, R, R) { return E::cos(a); });
    case O::Tan: return use([](R a, R, R) { return E::tan(a); });
    case O::Asin: return use([](R a, R, R) { return E::asin(a); });
    case O::Acos: return use([](R a, R, R) { return E::acos(a); });
    case O::Atan: return use([](R a, R, R) { return E::atan(a); });
    case O::Sinh: return use([](R a, R, R) { return E::sinh(a); });
    case O::Cosh: return use([](R a, R, R) { return E::cosh(a); });
    case O::Tanh: return use([](R a, R, R) { return E::tanh(a); });
    case O::Asinh: return use([](R a, R, R) { return E::asinh(a); });
    case O::Acosh: return use([](R a, R, R) { return E::acosh(a); });
    case O::Atanh: return use([](R a, R, R) { return E::atanh(a); });
    case O::Exp: return use([](R a, R, R) { return E::exp(a); });
    case O::Expm1: return use([](R a, R, R) { return E::expm1(a); });
    case O::Log: return use([](R a, R, R) { return E::log(a); });
    case O::Log1p: return use([](R a, R, R) { return E::log1p(a); });
    case O::Sqrt: return use([](R a, R, R) { return E::sqrt(a); });
    case O::Cbrt: return use([](R a, R, R) { return E::cbrt(a); });
    case O::Erf: return use([](R a, R, R) { return E::erf(a); });
    case O::Abs: return use([](R a, R, R) { return E::abs(a); });
    case O::Sign: return use([](R a, R, R) { return a > R(0) ? R(1) : a < R(0) ? R(-1) : a; });
    case O::Floor: return use([](R a, R, R) { return E::floor(a); });
    case O::Add: return use([](R a, R b, R) { return a + b; });
    case O::Subtract: return use([](R a, R b, R) { return a - b; });
    case O::Multiply: return use([](R a, R b, R) { return a * b; });
    case O::Divide: return use([](R a, R b, R) { return a / b; });
    case O::Power: return use([](R a, R b, R) { return E::pow(a, b); });
    case O::Atan2: return use([](R a, R b, R) { return E::atan2(a, b); });
    case O::Min: return use([](R a, R b, R) { return a <= b || E::isnan(a) ? a : b; });
    case O::Max: return use([](R a, R b, R) { return a >= b || E::isnan(a) ? a : b; });
    case O::Less: return use([](R a, R b, R) { return a < b ? R(1) : R(0); });
    case O::LessEqual: return use([](R a, R b, R) { return a <= b ? R(1) : R(0); });
    case O::Equal: return use([](R a, R b, R) { return a == b ? R(1) : R(0); });
    case O::Chain: return use([](R a, R b, R) { return b == R(0) ? b : a * b; });
    case O::Piece: return use([=](R a, R b, R) { return R(table(b)->pieceAt(plain(a))); });
    case O::Knot: return use([=](R a, R b, R) { return Details::convertedTo<R>(table(b)->start(plain(a))); });
    case O::Coefficient: return use([=](R a, R b, R c) {
      return Details::convertedTo<R>(table(b)->coefficient(plain(a), static_cast<int>(plain(c))));
    });
    case O::Select: return use([](R a, R b, R c) { return a != R(0) ? b : c; });
  }
  // clang-format on
}

}  // namespace LSCM::Command
