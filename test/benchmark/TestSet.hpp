#pragma once

// Small initial-value problems, each as LSCM gets it and as M y' = f(t, y). All but Campbell and Moore's are
// from the Bari/CWI Test Set for IVP Solvers, as are their end values.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

namespace Bench {

using Values = std::vector<double>;
constexpr double pi = 3.141592653589793;

/// M is the identity on the first `differentiated` unknowns, and zero elsewhere.
template <class Self, int unknowns, int differentiated>
struct SemiExplicit {
  static constexpr int size = unknowns;
  /// For RADAU5: how many unknowns have index 1, 2 and 3.
  static constexpr std::array<int, 3> indices{unknowns, 0, 0};

  static double mass(int i, int j) { return i == j && i < differentiated ? 1 : 0; }
  /// The rows of M y that conditions fix.
  static std::vector<int> given() {
    std::vector<int> all(differentiated);
    for (int i = 0; i < differentiated; ++i) all[i] = i;
    return all;
  }

  template <class Time, class In, class Out>
  void operator()(Time t, In x, In dx, Out f) const {
    Self::field(t, x, f);
    for (int i = 0; i < differentiated; ++i) f[i] -= dx[i];
  }
};

struct Akzo : SemiExplicit<Akzo, 6, 5> {
  static constexpr double end = 180;
  static Values start() { return {0.444, 0.00123, 0, 0.007, 0, 115.83 * 0.444 * 0.007}; }
  static Values answer() {
    return {0.1150794920661702,    0.1203831471567715e-2, 0.1611562887407974,
            0.3656156421249283e-3, 0.1708010885264404e-1, 0.4873531310307455e-2};
  }
  template <class Time, class In, class Out>
  static void field(Time /*t*/, In y, Out f) {
    const auto root = sqrt(y[1] > 0 ? y[1] : -y[1]);
    const auto square = y[0] * y[0];
    const auto r1 = 18.7 * square * square * root;
    const auto r2 = 0.58 * y[2] * y[3];
    const auto r3 = 0.58 / 34.4 * y[0] * y[4];
    const auto r4 = 0.09 * y[0] * y[3] * y[3];
    const auto r5 = 0.42 * y[5] * y[5] * root;
    f[0] = r2 - 2 * r1 - r3 - r4;
    f[1] = 3.3 * (0.9 / 737 - y[1]) - 0.5 * (r1 + r5) - r4;
    f[2] = r1 - r2 + r3;
    f[3] = r3 - r2 - 2 * r4;
    f[4] = r2 - r3 + r5;
    f[5] = 115.83 * y[0] * y[3] - y[5];
  }
};

struct Hires : SemiExplicit<Hires, 8, 8> {
  static constexpr double end = 321.8122;
  static Values start() { return {1, 0, 0, 0, 0, 0, 0, 0.0057}; }
  static Values answer() {
    return {0.0007371312573325668, 0.0001442485726316185, 5.888729740967575e-05, 0.001175651343283149,
            0.002386356198831331,  0.006238968252742796,  0.002849998395185769,  0.002850001604814231};
  }
  template <class Time, class In, class Out>
  static void field(Time /*t*/, In y, Out f) {
    const auto binding = 280 * y[5] * y[7];
    f[0] = 0.43 * y[1] - 1.71 * y[0] + 8.32 * y[2] + 0.0007;
    f[1] = 1.71 * y[0] - 8.75 * y[1];
    f[2] = 0.43 * y[3] - 10.03 * y[2] + 0.035 * y[4];
    f[3] = 8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3];
    f[4] = 0.43 * (y[5] + y[6]) - 1.745 * y[4];
    f[5] = 0.69 * (y[3] + y[6]) - binding + 1.71 * y[4] - 0.43 * y[5];
    f[6] = binding - 1.81 * y[6];
    f[7] = -f[6];
  }
};

struct Oregonator : SemiExplicit<Oregonator, 3, 3> {
  static constexpr double end = 360;
  static Values start() { return {1, 2, 3}; }
  static Values answer() { return {1.000814870318523, 1228.178521549917, 132.0554942846706}; }
  template <class Time, class In, class Out>
  static void field(Time /*t*/, In y, Out f) {
    f[0] = 77.27 * (y[1] + y[0] * (1 - y[1] - 8.375e-6 * y[0]));
    f[1] = (y[2] - (1 + y[0]) * y[1]) / 77.27;
    f[2] = 0.161 * (y[0] - y[2]);
  }
};

struct VanDerPol : SemiExplicit<VanDerPol, 2, 2> {
  static constexpr double end = 2000;
  static Values start() { return {2, 0}; }
  static Values answer() { return {1.706167732170469, -0.0008928097010248125}; }
  template <class Time, class In, class Out>
  static void field(Time /*t*/, In y, Out f) {
    f[0] = y[1];
    f[1] = 1000 * (1 - y[0] * y[0]) * y[1] - y[0];
  }
};

struct Transistor : SemiExplicit<Transistor, 8, 8> {
  static constexpr double end = 0.2;
  static Values start() { return {0, 3, 3, 6, 3, 3, 6, 0}; }
  static Values answer() {
    return {-0.005562145012262709, 3.006522471903042, 2.849958788608128, 2.926422536206241,
            2.704617865010554,     2.761837778393145, 4.770927631616772, 1.236995868091548};
  }
  static std::vector<int> given() { return {0, 2, 3, 5, 6}; }
  /// Five capacitors, each between two nodes or to the ground.
  static double mass(int i, int j) {
    constexpr std::array<int, size> capacitor{1, 1, 2, 3, 3, 4, 5, 5};
    return capacitor[i] != capacitor[j] ? 0 : (i == j ? -1e-6 : 1e-6) * capacitor[i];
  }
  template <class Time, class In, class Out>
  static void field(Time t, In y, Out f) {
    constexpr double g = 1.0 / 9000;
    const auto first = 1e-6 * (exp((y[1] - y[2]) / 0.026) - 1);
    const auto second = 1e-6 * (exp((y[4] - y[5]) / 0.026) - 1);
    f[0] = (y[0] - 0.1 * std::sin(200 * pi * t)) / 1000;
    f[1] = g * (2 * y[1] - 6) + 0.01 * first;
    f[2] = g * y[2] - first;
    f[3] = g * (y[3] - 6) + 0.99 * first;
    f[4] = g * (2 * y[4] - 6) + 0.01 * second;
    f[5] = g * y[5] - second;
    f[6] = g * (y[6] - 6) + 0.99 * second;
    f[7] = g * y[7];
  }
  template <class Time, class In, class Out>
  void operator()(Time t, In x, In dx, Out f) const {
    field(t, x, f);
    for (const int i : {0, 3, 6}) {
      const auto current = mass(i, i) * (dx[i] - dx[i + 1]);
      f[i] -= current;
      f[i + 1] += current;
    }
    for (const int i : {2, 5}) f[i] -= mass(i, i) * dx[i];
  }
};

struct Ring : SemiExplicit<Ring, 15, 15> {
  static constexpr double end = 1e-3;
  static Values start() { return Values(size); }
  static Values answer() {
    return {-0.02339057358486745,   -0.007367485485540825, 0.2582956709291169,   -0.406446572128345,
            -0.4039455665149794,    0.2607966765422943,    0.1106761861269975,   2.939904342435596e-07,
            -2.840029933642329e-08, 0.0007267198267264553, 0.000792948719696084, -0.0007255283495698965,
            -0.0007941401968526521, 7.088495416976114e-05, 2.39005907523657e-05};
  }
  template <class Time, class In, class Out>
  static void field(Time t, In y, Out f) {
    const auto diode = [](const auto& u) { return 4.067286402e-8 * (exp(17.7493332 * u) - 1); };
    const auto carrier = y[6] + 2 * std::sin(2e4 * pi * t);
    const auto i1 = diode(y[2] - y[4] - carrier);
    const auto i2 = diode(y[5] - y[3] - carrier);
    const auto i3 = diode(y[3] + y[4] + carrier);
    const auto i4 = diode(carrier - y[2] - y[5]);
    for (const int k : {0, 1}) {
      f[k] = (y[7 + k] + 0.5 * (y[10 + 2 * k] - y[9 + 2 * k]) + y[13 + k] - 4e-5 * y[k]) * (1 / 1.6e-8);
      f[7 + k] = y[k] * (-1 / 4.45);
      f[9 + 2 * k] = 2000 * (0.5 * y[k] - y[2 + 2 * k] - 17.3 * y[9 + 2 * k]);
      f[10 + 2 * k] = 2000 * (y[3 + 2 * k] - 0.5 * y[k] - 17.3 * y[10 + 2 * k]);
    }
    f[2] = 5e11 * (y[9] - i1 + i4);
    f[3] = 5e11 * (i2 - i3 - y[10]);
    f[4] = 5e11 * (y[11] + i1 - i3);
    f[5] = 5e11 * (i4 - i2 - y[12]);
    f[6] = 1e8 * (i1 + i2 - i3 - i4 - 0.02 * y[6]);
    f[13] = 500 * (0.5 * std::sin(2e3 * pi * t) - y[0] - 86.3 * y[13]);
    f[14] = -500 * (y[1] + 636.3 * y[14]);
  }
};

/// Linear, of index 3, as Hanke and März give it.
struct CampbellMoore : SemiExplicit<CampbellMoore, 7, 6> {
  static constexpr double end = 5;
  static constexpr std::array<int, 3> indices{3, 3, 1};
  static Values exact(double t) {
    return {std::sin(t),  std::cos(t),          1 + std::cos(2 * t), std::cos(t),
            -std::sin(t), -2 * std::sin(2 * t), -std::sin(t) / 5};
  }
  static Values start() { return exact(0); }
  static Values answer() { return exact(end); }
  static std::vector<int> given() { return {1, 2, 4, 5}; }
  template <class Time, class In, class Out>
  static void field(Time t, In y, Out f) {
    const Time s = std::sin(t);
    const Time c = std::cos(t);
    for (int i = 0; i < 3; ++i) f[i] = y[3 + i];
    f[3] = c * y[5] - s * y[2] - y[4] + 10 * c * c * y[6] + (8 * s * c * c - 2 * s);
    f[4] = c * y[2] + y[3] + s * y[5] + 10 * s * c * y[6] + (6 * s * s * c - 2 * c - 2 * c * c * c);
    f[5] = 2 * (s * s - c * c) - y[2] - 10 * s * y[6];
    f[6] = 10 * (c * c * y[0] + s * c * y[1] - s * y[2]);
  }
};

/// Twenty charges on a sphere, at index 2: positions, velocities, and two multipliers each.
struct Fekete : SemiExplicit<Fekete, 160, 120> {
  static constexpr double end = 1000;
  static constexpr int charges = 20;
  static constexpr std::array<int, 3> indices{120, 40, 0};
  static Values start() {
    struct Circle {
      int count;
      double latitude;
      double turn;
    };
    Values y;
    for (const Circle& circle :
         {Circle{3, 3.0 / 8, 2.0 / 3 + 1.0 / 13}, Circle{7, 1.0 / 8, 2.0 / 7 + 1.0 / 29},
          Circle{6, -2.0 / 15, 1.0 / 3 + 1.0 / 7}, Circle{4, -0.3, 1.0 / 17}}) {
      for (int i = 0; i < circle.count; ++i) {
        const double angle = pi * (circle.turn + 2.0 * i / circle.count);
        const double radius = std::cos(pi * circle.latitude);
        y.insert(y.end(),
                 {radius * std::cos(angle), radius * std::sin(angle), std::sin(pi * circle.latitude)});
      }
    }
    y.resize(size);
    std::fill_n(y.begin() + 6 * charges, charges, -(charges - 1) / 4.0);
    return y;
  }
  /// They have come to rest.
  static Values answer() {
    Values y = start();
    const Values positions{
        -0.4070263380, 0.3463758773,  0.8451942450,  0.0775293475,  -0.2628662720, 0.9617122872,
        0.7100577833,  0.1212948056,  0.6936177005,  0.2348267745,  0.7449277977,  0.6244509286,
        -0.4341114739, 0.8785430442,  0.1992720444,  -0.9515059600, 0.2203508763,  0.2146669498,
        -0.6385191644, -0.4310833259, 0.6375425028,  -0.1464175088, -0.9380871635, 0.3139337299,
        0.5666974065,  -0.6739221885, 0.4740073135,  0.9843259538,  -0.1696995358, -0.0480050429,
        0.1464175088,  0.9380871635,  -0.3139337299, -0.7092757550, 0.5264062637,  -0.4688542939,
        -0.8665731819, -0.4813878060, -0.1315929353, -0.2347897779, -0.8594340408, -0.4541441288,
        0.5530976940,  -0.7674370266, -0.3242273140, 0.7711050970,  0.6357041817,  0.0357368552,
        0.7103951209,  0.2403570431,  -0.6614886726, -0.0303820874, 0.4501923294,  -0.8924145871,
        -0.5772996158, -0.1766763415, -0.7971892021, 0.2414481767,  -0.3416456818, -0.9082846503};
    std::copy(positions.begin(), positions.end(), y.begin());
    return y;
  }

  template <class Time, class In, class Out>
  static void field(Time /*t*/, In y, Out f) {
    constexpr int v = 3 * charges;
    constexpr int lambda = 2 * v;
    constexpr int mu = lambda + charges;
    for (int i = 0; i < charges; ++i) {
      f[lambda + i] = -1;
      f[mu + i] = 0;
      for (int k = 3 * i; k < 3 * i + 3; ++k) {
        f[k] = y[v + k] + 2 * y[mu + i] * y[k];
        f[v + k] = 2 * y[lambda + i] * y[k] - 0.5 * y[v + k];
        f[lambda + i] += y[k] * y[k];
        f[mu + i] += y[k] * y[v + k];
      }
      for (int j = 0; j < i; ++j) {
        const std::array gap{y[3 * i] - y[3 * j], y[3 * i + 1] - y[3 * j + 1], y[3 * i + 2] - y[3 * j + 2]};
        const auto scale = 1 / (gap[0] * gap[0] + gap[1] * gap[1] + gap[2] * gap[2]);
        for (int k = 0; k < 3; ++k) {
          const auto force = scale * gap[k];
          f[v + 3 * i + k] += force;
          f[v + 3 * j + k] -= force;
        }
      }
    }
  }
};

}  // namespace Bench
