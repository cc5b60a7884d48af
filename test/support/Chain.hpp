#pragma once

#include <LSCM.hpp>
#include <cmath>
#include <string>
#include <vector>

namespace Support {

/// Unit masses on rods of unit length, hung from the origin: x, y, u, v and the tension for each, of index 3.
struct Chain {
  static constexpr double gravity = 9.81;

  template <class Time, class In, class Out>
  void operator()(Time /*t*/, In x, In dx, Out f) const {
    for (int i = 0; i < links; ++i) {
      const int own = 5 * i;
      for (int d = 0; d < 2; ++d) {
        auto rod = x[own + d];
        if (i > 0) rod -= x[own - 5 + d];
        f[own + d] = dx[own + d] - x[own + 2 + d];
        f[own + 2 + d] = dx[own + 2 + d] + x[own + 4] * rod + d * gravity;
        if (i + 1 < links) f[own + 2 + d] -= x[own + 9] * (x[own + 5 + d] - x[own + d]);
        f[own + 4] += rod * rod;
      }
      f[own + 4] -= 1;
    }
  }

  /// The angle of a rod from the vertical at the start, when the chain is at rest.
  double angle(int link) const { return 0.3 * std::sin(M_PI / 2 * (link + 1) / links); }

  std::vector<double> start() const {
    std::vector<double> x(5 * static_cast<std::size_t>(links));
    long double across = 0;
    long double up = 0;
    for (int i = 0; i < links; ++i) {
      x[5 * i] = static_cast<double>(across += std::sin(static_cast<long double>(angle(i))));
      x[5 * i + 1] = static_cast<double>(up -= std::cos(static_cast<long double>(angle(i))));
    }
    return x;
  }

  /// With the first `given` of x, u, y and v fixed for each mass, and the others guessed.
  /// Its derivatives are compiled with optimisation, unlike the tests.
  LSCM::Problem problem(double end, int given = 4) const;

  /// All unknowns at time t, by another method: the rods' angles follow an ordinary differential equation,
  /// which the classical Runge-Kutta method takes in so many steps.
  std::vector<double> reference(double t, int steps) const;

  int links;
};

}  // namespace Support
