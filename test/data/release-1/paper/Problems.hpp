#pragma once

// The three examples of Hanke and März, "Towards a reliable implementation of least-squares collocation for
// higher-index differential-algebraic equations". The callbacks take `auto`, so they run in any precision.

#include <LSCM.hpp>
#include <cmath>

namespace Paper {

struct Example {
  LSCM::Problem problem;
  LSCM::Solution::Exact exact;
};

/// The linearised Campbell-Moore problem on [0, end]: index 3, with 4 degrees of freedom.
inline Example campbellMoore(double end) {
  constexpr int rho = 5;
  const auto a = [](auto /*t*/, auto A) {
    for (int i = 0; i < 6; ++i) A(i, i) = 1;
  };
  const auto b = [](auto t, auto B) {
    const auto s = std::sin(t);
    const auto c = std::cos(t);
    B(0, 3) = B(1, 4) = B(2, 5) = B(4, 3) = -1;
    B(3, 4) = B(5, 2) = 1;
    B(3, 2) = s;
    B(4, 5) = -s;
    B(3, 5) = B(4, 2) = -c;
    B(6, 0) = 2 * rho * c * c;
    B(6, 1) = 2 * rho * s * c;
    B(6, 2) = -2 * rho * s;
    for (int i = 0; i < 3; ++i) B(3 + i, 6) = -B(6, i);
  };
  const auto q = [](auto t, auto values) {
    const auto s = std::sin(t);
    const auto c = std::cos(t);
    values[3] = -2 * s + 8 * s * c * c;
    values[4] = -2 * c - 2 * c * c * c + 6 * s * s * c;
    values[5] = -2 * (c * c - s * s);
  };
  LSCM::Problem problem = LSCM::Problem::linear({"x1", "x2", "x3", "x4", "x5", "x6", "x7"}, {0, end},
                                                {0, 1, 2, 3, 4, 5}, a, b, q);
  problem.fix("x2", 0, 1).fix("x3", 0, 2).fix("x5", 0, 0).fix("x6", 0, 0);
  const auto exact = [](auto t, auto x, auto dx) {
    const auto s = std::sin(t);
    const auto c = std::cos(t);
    x[0] = s;
    x[1] = x[3] = dx[0] = c;
    x[2] = 2 * c * c;
    x[4] = dx[1] = dx[3] = -s;
    x[5] = dx[2] = -4 * s * c;
    x[6] = -s / rho;
    dx[4] = -c;
    dx[5] = -4 * (c * c - s * s);
  };
  return {problem, exact};
}

/// The index-3 example without degrees of freedom. The paper gives no eta; it is -2 here.
inline Example indexThree() {
  constexpr int eta = -2;
  const auto exact = [](auto t, auto x, auto dx) {
    x[0] = std::exp(-t) * std::sin(t);
    x[1] = std::exp(-2 * t) * std::sin(t);
    x[2] = std::exp(-t) * std::cos(t);
    dx[1] = std::exp(-2 * t) * std::cos(t) - 2 * x[1];
    dx[2] = -x[0] - x[2];
  };
  const auto a = [](auto t, auto A) {
    A(0, 0) = A(1, 1) = 1;
    A(1, 0) = eta * t;
  };
  const auto b = [](auto t, auto B) {
    B(0, 0) = B(2, 2) = 1;
    B(1, 1) = eta + 1;
    B(2, 1) = eta * t;
  };
  const auto q = [exact](auto t, auto values) {
    decltype(t) x[3];
    decltype(t) dx[3];
    exact(t, x, dx);
    values[0] = dx[1] + x[0];
    values[1] = eta * t * dx[1] + dx[2] + (eta + 1) * x[1];
    values[2] = eta * t * x[1] + x[2];
  };
  return {LSCM::Problem::linear({"x1", "x2", "x3"}, {0, 1}, {1, 2}, a, b, q), exact};
}

/// The index-4 boundary-value problem with 2 degrees of freedom, for lambda = 1.
inline Example indexFour() {
  const auto a = [](auto /*t*/, auto A) { A(0, 0) = A(1, 1) = A(3, 2) = A(4, 3) = A(5, 4) = 1; };
  const auto b = [](auto /*t*/, auto B) {
    B(0, 1) = B(1, 0) = B(2, 0) = -1;
    for (int i = 2; i < 6; ++i) B(i, i) = 1;
  };
  const auto q = [](auto /*t*/, auto /*values*/) {};
  LSCM::Problem problem =
      LSCM::Problem::linear({"x1", "x2", "y1", "y2", "y3", "y4"}, {0, 1}, {0, 1, 2, 3, 4}, a, b, q);
  problem.fix("x1", 0, 1).fix("x1", 1, 1);
  const auto exact = [](auto t, auto x, auto dx) {
    const auto c = std::cosh(t - 0.5L) / std::cosh(0.5L);
    const auto s = std::sinh(t - 0.5L) / std::cosh(0.5L);
    x[0] = x[2] = x[4] = dx[1] = c;
    x[1] = dx[0] = dx[2] = dx[4] = s;
    x[3] = x[5] = -s;
    dx[3] = -c;
  };
  return {problem, exact};
}

}  // namespace Paper
