#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace LSCM::Details {

/// A number, with copies that started from data perturbed by their own errors and went through the same
/// arithmetic. It counts as zero when the copies scatter about as far as it is large. Unlike a threshold,
/// that does not depend on any scale: a capacitance of 1e-12 is not zero, and a difference that leaves 1e-12
/// of 1e4 is.
struct Uncertain {
  static constexpr int copies = 4;
  /// Above this significance a number is not zero.
  static constexpr double threshold = 100;

  std::array<double, copies> of{};

  static Uncertain exactly(double value) { return {{value, value, value, value}}; }
  double value() const { return of[0]; }
  double scatter() const {
    return std::max({std::abs(of[1] - of[0]), std::abs(of[2] - of[0]), std::abs(of[3] - of[0])});
  }
  double significance() const { return of[0] == 0 ? 0 : std::abs(of[0]) / scatter(); }
  bool isSignificant() const { return std::abs(of[0]) > threshold * scatter(); }

  /// A difference that cancels has few possible values, on which all copies could meet by chance. So one copy
  /// gets the rounding error that the operation may have.
  Uncertain& operator-=(const Uncertain& other) {
    constexpr std::array<double, copies> rounding{0, 0, 0, 1.7e-16};
    for (int c = 0; c < copies; ++c) of[c] = (of[c] - other.of[c]) + rounding[c] * other.of[c];
    return *this;
  }
  Uncertain& operator+=(const Uncertain& other) { return *this -= -1.0 * other; }
  friend Uncertain operator*(Uncertain a, const Uncertain& b) {
    for (int c = 0; c < copies; ++c) a.of[c] *= b.of[c];
    return a;
  }
  friend Uncertain operator*(double a, const Uncertain& b) { return exactly(a) * b; }
  friend Uncertain operator/(Uncertain a, const Uncertain& b) {
    for (int c = 0; c < copies; ++c) a.of[c] /= b.of[c];
    return a;
  }
};

}  // namespace LSCM::Details
