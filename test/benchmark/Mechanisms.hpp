#pragma once

// Two mechanisms of index 3: as they are written, and in the form that IDA gets.

#include <array>
#include <boost/math/special_functions/jacobi_elliptic.hpp>
#include <cmath>

namespace Bench {

struct Pendulum {
  static constexpr int size = 5;
  static constexpr double end = 10;
  static constexpr double g = 9.81;
  static constexpr double inertia = 1;
  static constexpr std::array<double, size> start{1, 0, 0, 0, 0};
  static constexpr std::array<int, 2> given{1, 3};
  /// For IDA: x' at the start, and the unknowns in its error test.
  static constexpr std::array<double, size> slopes{0, 0, 0, -g, 0};
  static constexpr std::array<double, size> tested{1, 1, 1, 1, 0};

  template <class Time, class In, class Out>
  void operator()(Time /*t*/, In x, In dx, Out f) const {
    f[0] = dx[0] - x[2];
    f[1] = dx[1] - x[3];
    f[2] = dx[2] + x[4] * x[0];
    f[3] = dx[3] + x[4] * x[1] + g;
    f[4] = x[0] * x[0] + x[1] * x[1] - 1;
  }

  /// Index 1: the constraint is differentiated twice.
  template <class Real>
  static void forPeer(double t, Real* x, Real* dx, Real* f) {
    Pendulum()(t, x, dx, f);
    f[4] = x[2] * x[2] + x[3] * x[3] - x[4] * (x[0] * x[0] + x[1] * x[1]) - g * x[1];
  }

  /// The closed form at the end.
  static std::array<double, size> answer() {
    const long double k = std::sqrt(0.5L);
    const long double omega = std::sqrt(static_cast<long double>(g));
    const long double phase = std::comp_ellint_1(k) - omega * end;
    const auto angle = static_cast<double>(2 * std::asin(k * boost::math::jacobi_sn(k, phase)));
    const auto rate = static_cast<double>(-2 * k * omega * boost::math::jacobi_cn(k, phase));
    return {std::sin(angle), -std::cos(angle), std::cos(angle) * rate, std::sin(angle) * rate,
            rate * rate + g * std::cos(angle)};
  }
};

/// From the Bari/CWI Test Set for IVP Solvers, as are its end values.
struct CarAxis {
  static constexpr int size = 10;
  static constexpr double end = 3;
  static constexpr double inertia = 5e-4;
  static constexpr std::array<double, size> start{0, 0.5, 1, 0.5, -0.5, 0, -0.5, 0, 0, 0};
  static constexpr std::array<int, 4> given{1, 3, 5, 7};
  static constexpr std::array<double, size> slopes{-0.5, 0, -0.5, 0, 0, -1, 0, -1, 0, 0};
  static constexpr std::array<double, size> tested{1, 1, 1, 1, 0, 0, 0, 0, 0, 0};

  template <class Time, class In, class Out>
  void operator()(Time t, In x, In dx, Out f) const {
    using Real = std::decay_t<decltype(f[0])>;
    using std::sqrt;
    constexpr double k = inertia;
    const Time yb = std::sin(10 * t) / 10;
    const Time xb = std::sqrt(1 - yb * yb);
    const Real left = 0.5 / sqrt(x[0] * x[0] + x[1] * x[1]) - 1;
    const Real right = 0.5 / sqrt((x[2] - xb) * (x[2] - xb) + (x[3] - yb) * (x[3] - yb)) - 1;
    const Real across = x[0] - x[2];
    const Real up = x[1] - x[3];
    for (int i = 0; i < 4; ++i) f[i] = dx[i] - x[4 + i];
    f[4] = k * dx[4] - left * x[0] - x[8] * xb - 2 * x[9] * across;
    f[5] = k * dx[5] - left * x[1] - x[8] * yb - 2 * x[9] * up + k;
    f[6] = k * dx[6] - right * (x[2] - xb) + 2 * x[9] * across;
    f[7] = k * dx[7] - right * (x[3] - yb) + 2 * x[9] * up + k;
    f[8] = xb * x[0] + yb * x[1];
    f[9] = across * across + up * up - 1;
  }

  template <class Real>
  static void forPeer(double t, Real* x, Real* dx, Real* f) {
    CarAxis()(t, x, dx, f);
  }

  static std::array<double, size> answer() {
    return {0.04934557842754028,   0.49698946023017115,   1.0417425248854215,   0.37391102726536124,
            -0.07705836840409723,  0.007446866587237785,  0.017556815753723223, 0.7703410437792519,
            -0.004736886590848933, -0.0011046803312573436};
  }
};

}  // namespace Bench
