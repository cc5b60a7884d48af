#pragma once

#include "TestSet.hpp"

namespace Bench {

/// The squeezing mechanism of examples/models/andrews.yaml, in angles, their rates and six multipliers.
struct Andrews : SemiExplicit<Andrews, 20, 14> {
  static constexpr double end = 0.03;
  static Values start() {
    Values y{-0.0617138900142764496, 0,
             0.455279819163070380,   0.222668390165885885,
             0.487364979543842550,   -0.222668390165885885,
             1.23054744454982119};
    y.resize(14);
    y.insert(y.end(), {98.5668703962410896, -6.12268834425566266, 0, 0, 0, 0});
    return y;
  }
  static Values answer() {
    return {15.8107711952,  -15.7563710584, 0.0408222401196, -0.534730116342, 0.52440996588,
            0.534730116342, 1.04808074104,  1139.92030226,   -1424.37929518,  11.0329119106,
            19.293374105,   0.573569914829, -19.293374105,   0.323179149249,  199.175348105,
            -29.755309975,  23.0665436116,  31.4527252758,   22.6424947864,   11.6173923526};
  }
  static std::vector<int> given() { return {0, 7}; }

  /// From f[first] on, the seven balances for the accelerations w, and then the six constraints.
  template <class In, class Out>
  static void balances(In y, In w, int firstW, Out f, int first) {
    using Real = std::decay_t<decltype(f[0])>;
    constexpr double m2 = 0.00365, m4 = 0.00706, m6 = 0.00706, i2 = 4.410e-7, i4 = 5.667e-7, i6 = 5.667e-7;
    constexpr double d = 0.028, da = 0.0115, e = 0.02, rr = 0.007, ss = 0.035, sc = 0.018, sd = 0.02;
    constexpr double u = 0.04, zf = 0.02, zt = 0.04, ea = e - 0.01421, fa = zf - 0.01421;
    constexpr double xa = -0.06934, ya = -0.00227, xb = -0.03635, yb = 0.03273;
    constexpr double crank = 0.04325 * 0.00092 * 0.00092 + 2.194e-6;
    constexpr double third = 0.02373 * (0.01874 * 0.01874 + 0.01043 * 0.01043) + 5.255e-6;
    constexpr double fifth = 0.07050 * (0.02308 * 0.02308 + 0.00916 * 0.00916) + 1.169e-5;
    constexpr double seventh = 0.05498 * (0.01228 * 0.01228 + 0.00449 * 0.00449) + 1.912e-5;
    std::array<Real, 10> s;
    std::array<Real, 10> c;
    for (int i = 0; i < 10; ++i) {
      const Real angle = i < 7    ? Real(y[i])
                         : i == 7 ? Real(y[0] + y[1])
                                  : Real(y[2 * i - 13] + y[2 * i - 12]);
      s[i] = sin(angle);
      c[i] = cos(angle);
    }
    const auto v = [&](int i) -> const Real& { return y[7 + i]; };
    const auto a = [&](int i) -> const Real& { return w[firstW + i]; };
    const auto lam = [&](int i) -> const Real& { return y[14 + i]; };
    const Real armX = sd * c[2] + sc * s[2];
    const Real armY = sd * s[2] - sc * c[2];
    const Real gapX = armX + (xb - 0.014);
    const Real gapY = armY + (yb - 0.072);
    const Real spring = 4530 * (0.07785 / sqrt(gapX * gapX + gapY * gapY) - 1);
    const Real cx = rr * c[0] - d * c[7];
    const Real cy = rr * s[0] - d * s[7];
    const Real lx = lam(0) + lam(2) + lam(4);
    const Real ly = lam(1) + lam(3) + lam(5);
    const Real m12 = m2 * (da * da - da * rr * c[1]) + i2;
    const Real m45 = m4 * (ea * ea + zt * ea * s[3]) + i4;
    const Real m67 = m6 * (fa * fa - u * fa * s[5]) + i6;
    const Real pull4 = e * (c[8] * lam(2) + s[8] * lam(3));
    const Real pull6 = zf * (c[9] * lam(5) - s[9] * lam(4));
    f[first] = (2 * m12 + (m2 * (rr * rr - da * da) - i2 + crank)) * a(0) + m12 * a(1) - 0.033 +
               m2 * da * rr * v(1) * (v(1) + 2 * v(0)) * s[1] - cy * lx + cx * ly;
    f[first + 1] = m12 * a(0) + (m2 * da * da + i2) * a(1) - m2 * da * rr * v(0) * v(0) * s[1] +
                   d * (s[7] * lx - c[7] * ly);
    f[first + 2] = third * a(2) - spring * (gapY * armX - gapX * armY) - ss * (c[2] * lam(0) + s[2] * lam(1));
    f[first + 3] = (m4 * ea * ea + i4) * a(3) + m45 * a(4) - m4 * zt * ea * v(4) * v(4) * c[3] - pull4;
    f[first + 4] = m45 * a(3) + (2 * m45 + (m4 * (zt * zt - ea * ea) - i4 + fifth)) * a(4) +
                   m4 * zt * ea * v(3) * (v(3) + 2 * v(4)) * c[3] - pull4 +
                   zt * (s[4] * lam(2) - c[4] * lam(3));
    f[first + 5] = (m6 * fa * fa + i6) * a(5) + m67 * a(6) + m6 * u * fa * v(6) * v(6) * c[5] - pull6;
    f[first + 6] = m67 * a(5) + (2 * m67 + (m6 * (u * u - fa * fa) - i6 + seventh)) * a(6) -
                   m6 * u * fa * v(5) * (v(5) + 2 * v(6)) * c[5] - pull6 -
                   u * (c[6] * lam(4) + s[6] * lam(5));
    f[first + 7] = cx - ss * s[2] - xb;
    f[first + 8] = cy + ss * c[2] - yb;
    f[first + 9] = cx - e * s[8] - zt * c[4] - xa;
    f[first + 10] = cy + e * c[8] - zt * s[4] - ya;
    f[first + 11] = cx - zf * c[9] - u * s[6] - xa;
    f[first + 12] = cy - zf * s[9] + u * c[6] - ya;
  }

  template <class Time, class In, class Out>
  void operator()(Time /*t*/, In x, In dx, Out f) const {
    for (int i = 0; i < 7; ++i) f[i] = dx[i] - x[7 + i];
    balances(x, dx, 7, f, 7);
  }
};

/// RADAU5 needs a constant M, so the accelerations are further unknowns.
struct AndrewsWithAccelerations : SemiExplicit<AndrewsWithAccelerations, 27, 14> {
  static constexpr double end = Andrews::end;
  static constexpr std::array<int, 3> indices{7, 7, 13};
  static Values start() {
    Values y = Andrews::start();
    y.insert(y.end(), {14222.4439199541139, -10666.8329399655854, 0, 0, 0, 0, 0});
    return y;
  }
  template <class Time, class In, class Out>
  static void field(Time /*t*/, In y, Out f) {
    for (int i = 0; i < 7; ++i) {
      f[i] = y[7 + i];
      f[7 + i] = y[20 + i];
    }
    Andrews::balances(y, y, 20, f, 14);
  }
};

}  // namespace Bench
