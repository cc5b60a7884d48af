#include <gtest/gtest.h>

#include "command/expression/Operation.hpp"

using LSCM::Command::Operation;
using LSCM::Details::Quadruple;
namespace E = LSCM::Command::Elementary;

namespace {

template <class Real>
Real apply(Operation op, Real a, Real b) {
  Real result = 0;
  LSCM::Command::withOperation<Real>(op, {}, [&](auto f) { result = f(a, b, b); });
  return result;
}

TEST(Elementary, FunctionsAgreeWithTheStandardOnesEverywhere) {
  for (auto number = static_cast<int>(Operation::Negate); number <= static_cast<int>(Operation::Select);
       ++number) {
    // Those of tables take numbers of tables.
    if (number >= static_cast<int>(Operation::Piece) && number < static_cast<int>(Operation::Select))
      continue;
    for (const double a : {-800.0, -3.0, -1.0, -0.7, -1e-9, 0.0, 1e-30, 0.3, 1.0, 1.2, 7.0, 1e5}) {
      for (const double b : {-2.0, 0.5, 3.0}) {
        const double plain = apply(static_cast<Operation>(number), a, b);
        const double wide = to_double(apply<Quadruple>(static_cast<Operation>(number), a, b));
        EXPECT_TRUE(std::isfinite(plain) ? std::abs(wide - plain) <= 1e-15 * std::abs(plain)
                                         : !std::isfinite(wide))
            << "operation " << number << " of " << a << " and " << b << ": " << wide << ", not " << plain;
      }
    }
  }
}

TEST(Elementary, InversesAndIdentitiesHoldToThirtyDigits) {
  for (const double value : {1e-12, 0.01, 0.4, 0.9}) {
    const Quadruple a = Quadruple(value) / 3.0 * 3.1;
    for (const Quadruple& same :
         {E::asin(E::sin(a)), E::atan(E::tan(a)), E::asinh(E::sinh(a)), E::atanh(E::tanh(a)),
          E::log1p(E::expm1(a)), E::cbrt(a * a * a), E::pow(E::sqrt(a), Quadruple(2)), E::exp(E::log(a)),
          E::cosh(E::acosh(1.0 + a)) * a / (1.0 + a), E::cos(E::acos(a + 0.05)) * a / (a + 0.05)})
      EXPECT_LT(std::abs(to_double(same / a - 1.0)), 1e-29) << value;
  }
  // From the tables of the error function.
  EXPECT_LT(std::abs(to_double(E::erf(Quadruple(1)) - Quadruple("0.84270079294971486934122063508260926"))),
            1e-30);
}

}  // namespace
