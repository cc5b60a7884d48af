#include <cmath>

#include "support/Support.hpp"

using LSCM::Details::Dual;
using testing::IsEmpty;

namespace {

std::vector<std::string> namesOf(int count) {
  std::vector<std::string> names(count);
  for (int j = 0; j < count; ++j) names[j] = "x" + std::to_string(j);
  return names;
}

/// Compiles only for values, since an expression that `auto` holds would dangle.
template <class Scalar, class... Results>
Scalar sumOf(const Results&... results) {
  static_assert(!std::is_same_v<Scalar, Dual> || (std::is_same_v<Results, Dual> && ...));
  return static_cast<Scalar>((results + ...));
}

TEST(Differentiation, AgreesWithDifferencesForEveryFunctionAndMixOfTypes) {
  const auto residual = [](auto t, auto x, auto dx, auto f) {
    using Scalar = std::decay_t<decltype(f[0])>;
    const auto a = x[0] * x[1] + 0.1;
    const auto b = 2 - dx[0] / 3.0F;
    const Scalar two = 2;
    f[0] = sumOf<Scalar>(-a, +b, t * a, 0.5L / b, std::abs(-a), std::fabs(b), std::sqrt(a), std::cbrt(a),
                         std::exp(a), std::log(a), std::log10(b), std::sin(a), std::cos(b), std::tan(a),
                         std::asin(a), std::acos(a * a), std::atan(b), std::sinh(a), std::cosh(a),
                         std::tanh(a), std::asinh(a), std::acosh(b), std::atanh(a));
    f[1] = sumOf<Scalar>(std::pow(a, b), std::pow(a, 3), std::pow(2, a), std::pow(-a, two), std::atan2(a, b),
                         std::atan2(a, 1), std::max(a, b), std::min(a * a, b), a < b && a > 0 ? a * b : 0);
    f[1] *= a;
    f[1] -= Sacado::ScalarValue<Scalar>::eval(two);
  };
  EXPECT_THAT(LSCM::Problem(namesOf(2), {0, 1}, residual).checkJacobians(0.3, {0.4, 0.7}, {0.2, -1}),
              IsEmpty());
}

TEST(Differentiation, UnqualifiedFunctionsKeepTheScalar) {
  static_assert(std::is_same_v<decltype(sin(1.0L)), long double>);
  LSCM::Problem drag({"v"}, {0, 2},
                     [](auto /*t*/, auto x, auto dx, auto f) { f[0] = dx[0] + abs(x[0]) * x[0]; });
  // v = 1 / (2 + t).
  EXPECT_NEAR(Support::solve(drag.fix("v", 0, 0.5), Support::fixed(10, 4))("v", 2), 0.25, 1e-12);
}

TEST(Differentiation, TheRootOfAClampedValueHasADerivative) {
  const auto residual = [](auto /*t*/, auto x, auto dx, auto f) {
    using Scalar = std::decay_t<decltype(f[0])>;
    f[0] = dx[0] + std::sqrt(std::max<Scalar>(x[0], 0)) + std::sqrt(-std::min<Scalar>(0, x[0]));
  };
  for (const double x : {-0.5, 0.5})
    EXPECT_THAT(LSCM::Problem(namesOf(1), {0, 1}, residual).checkJacobians(0, {x}, {1}), IsEmpty());
}

TEST(Differentiation, TakesSeveralPassesForManyUnknownsOrValues) {
  constexpr int m = 31;
  const auto residual = [](auto /*t*/, auto x, auto dx, auto f) {
    for (int i = 0; i < m; ++i) f[i] = dx[i] * x[(i + 13) % m] + x[i] * x[i] * dx[m - 1 - i];
  };
  std::vector<double> x(m);
  for (int j = 0; j < m; ++j) x[j] = 1 + j;
  EXPECT_THAT(LSCM::Problem(namesOf(m), {0, 1}, residual).checkJacobians(0, x, x), IsEmpty());

  const auto squares = [](auto v) {
    auto sum = 0 * v[0];
    for (int j = 0; j < m; ++j) sum += v[j] * v[j] / 2;
    return sum;
  };
  const std::vector<long double> values(x.begin(), x.end());
  std::vector<double> gradient(m);
  LSCM::Details::differentiate(squares, {values.data(), m}, {gradient.data(), m});
  EXPECT_EQ(gradient, x);
}

}  // namespace
