#include "command/PiecewiseLinear.hpp"

#include <cmath>

#include "base/Text.hpp"
#include "support/Support.hpp"

using LSCM::Details::concat;

namespace Support {
namespace {

constexpr int steps = 6000;
/// Above the rounding errors of long double.
constexpr long double margin = 1e-16L;
constexpr int mostChanges = 200;

/// The coefficients are multiples of 1/1024, which the model file has exactly.
template <class Row>
std::string affine(const Row& row) {
  const auto number = [&](int j) { return concat(std::llround(1024 * row(j)), "/1024"); };
  return concat("(", number(0), "*x1 + ", number(1), "*x2 + ", number(2), "*x3 + ", number(3), ")");
}

}  // namespace

PiecewiseLinear::PiecewiseLinear(unsigned seed) : hasAlgebraicRelay_(seed % 2 == 1) {
  Random random(seed);
  const auto any = [&](double size) { return std::round(1024 * size * random.real()) / 1024.0L; };
  field_ = reset_ = surfaces_ = Map::Zero();
  relay_ = kink_ = start_ = Point::Zero();
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= size; ++j) {
      field_(i, j) = any(j == size ? 1 : 0.4);
      reset_(i, j) = any(0.5) + (i == j ? 0.5 : 0);
      surfaces_(i, j) = any(j == size ? 0.3 : 1);
    }
    kink_(i) = any(0.5);
    start_(i) = any(2);
  }
  // A rotation brings the surfaces back, and the relay mostly attracts.
  for (int i = 0; i < size; ++i) {
    const long double turn = any(4);
    field_(i, (i + 1) % size) += turn;
    field_((i + 1) % size, i) -= turn;
    relay_(i) = surfaces_(0, i) + any(0.5);
  }
  reset_(size, size) = start_(size) = 1;
}

std::string PiecewiseLinear::modelFile() const {
  const std::string sign = "sign" + affine(surfaces_.row(0));
  std::string equations = hasAlgebraicRelay_ ? concat("  - u = ", sign, "\n") : "";
  std::string conditions;
  std::string set;
  for (int i = 0; i < size; ++i) {
    const auto number = [i](const Point& p) { return concat(std::llround(1024 * p(i)), "/1024"); };
    equations +=
        concat("  - x", i + 1, "' = ", affine(field_.row(i)), " - ", number(relay_), "*",
               hasAlgebraicRelay_ ? "u" : sign, " + ", number(kink_), "*abs", affine(surfaces_.row(1)), "\n");
    conditions += concat("  - x", i + 1, "(0) = ", number(start_), "\n");
    set += concat("      x", i + 1, ": ", affine(reset_.row(i)), "\n");
  }
  return concat("interval: [0, ", end, "]\nvariables: [x1, x2, x3", hasAlgebraicRelay_ ? ", u" : "",
                "]\nequations:\n", equations, "conditions:\n", conditions,
                "events:\n  - when: ", affine(surfaces_.row(2)), " > 0\n    set:\n", set);
}

PiecewiseLinear::Map PiecewiseLinear::withoutRelay(const Signs& signs) const {
  return field_ + signs(1) * kink_ * surfaces_.row(1);
}

/// The value of the relay that keeps s1 constant.
long double PiecewiseLinear::heldRelay(const Signs& signs, const Point& x) const {
  return surfaces_.row(0).dot(withoutRelay(signs) * x) / surfaces_.row(0).dot(relay_);
}

PiecewiseLinear::Point PiecewiseLinear::flow(const Signs& signs, const Point& x, long double time) const {
  Map map = withoutRelay(signs);
  if (signs(0) == 0) map -= relay_ * (surfaces_.row(0) * map) / surfaces_.row(0).dot(relay_);
  map.col(size) -= signs(0) * relay_;
  Point sum = x;
  Point term = x;
  for (int k = 1; term.norm() > 1e-22L; ++k) sum += term = map * term * time / k;
  return sum;
}

int PiecewiseLinear::broken(const Signs& signs, const Point& x) const {
  if (signs(0) == 0 && std::abs(heldRelay(signs, x)) > 1) return 0;
  for (int i = 0; i < size; ++i) {
    if (signs(i) * surfaces_.row(i).dot(x) < -margin * x.norm()) return i;
  }
  return -1;
}

PiecewiseLinear::Signs PiecewiseLinear::signsAt(const Point& x) const {
  const auto sign = [&](int i) { return surfaces_.row(i).dot(x) > 0 ? 1 : -1; };
  return {sign(0), sign(1), sign(2)};
}

void PiecewiseLinear::change(Signs& signs, Point& x, double t, Path& path) const {
  const int which = broken(signs, x);
  const long double held = heldRelay(signs, x);
  if (which == 2 && signs(2) < 0) {
    path.resets.push_back(t);
    x = reset_ * x;
    signs = signsAt(x);
  } else if (which > 0) {
    signs(which) *= -1;
  } else if (signs(0) == 0) {
    ++path.releases;
    signs(0) = held > 0 ? 1 : -1;
    x -= relay_ * surfaces_.row(0).dot(x) / surfaces_.row(0).dot(relay_);
  } else {
    signs(0) = std::abs(held) < 1 && surfaces_.row(0).dot(relay_) > 0 ? 0 : -signs(0);
    path.slides += signs(0) == 0 ? 1 : 0;
  }
}

PiecewiseLinear::Path PiecewiseLinear::exact(double shift) const {
  Point x = start_ + shift * Point(1, -0.7, 0.4, 0);
  Signs signs = signsAt(x);
  Path path{{x}, {}};
  int changes = 0;
  for (int step = 1; step <= steps && !path.chatters; ++step) {
    long double left = static_cast<long double>(end) / steps;
    while (broken(signs, flow(signs, x, left)) >= 0 && !path.chatters) {
      long double good = 0;
      long double bad = left;
      for (int halving = 0; halving < 60; ++halving)
        (broken(signs, flow(signs, x, (good + bad) / 2)) >= 0 ? bad : good) = (good + bad) / 2;
      x = flow(signs, x, bad);
      left -= bad;
      change(signs, x, static_cast<double>(end * step / steps - left), path);
      path.chatters = ++changes > mostChanges;
    }
    x = flow(signs, x, left);
    if (step % (steps / 1000) == 0) path.points.push_back(x);
  }
  return path;
}

}  // namespace Support
