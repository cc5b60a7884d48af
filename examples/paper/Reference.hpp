#pragma once

#include <boost/multiprecision/cpp_bin_float.hpp>
#include <string>
#include <utility>

namespace Paper {

using Precise = boost::multiprecision::cpp_bin_float_50;

/// The Gauss, Radau or Lobatto node in [0, 1] that lies next to `near`, and its weight, to 50 digits.
/// It shares nothing with the library: the textbook recurrence on [-1, 1], the secant method, textbook
/// weights.
inline std::pair<Precise, Precise> referenceNode(const std::string& family, int count, double near) {
  const auto legendre = [](int degree, const Precise& x) {
    Precise before = 0;
    Precise value = 1;
    for (int l = 0; l < degree; ++l)
      before = std::exchange(value, Precise(((2 * l + 1) * x * value - l * before) / (l + 1)));
    return value;
  };
  const int gap = family == "Gauss" ? 0 : family == "Radau" ? 1 : 2;
  const auto f = [&](const Precise& x) {
    return Precise(legendre(count, x) - (gap > 0 ? legendre(count - gap, x) : Precise(0)));
  };
  Precise x = 2 * Precise(near) - 1;
  const Precise step = 1e-25;
  const Precise slope = (f(x + step) - f(x)) / step;
  for (int iteration = 0; iteration < 2; ++iteration) x -= f(x) / slope;
  const Precise p = count * legendre(count - 1, x);
  const Precise top = gap == 0   ? Precise(1 - x * x)
                      : gap == 1 ? Precise((1 + x) / 2)
                                 : Precise(count) / (count - 1);
  return {(1 + x) / 2, top / (p * p)};
}

}  // namespace Paper
