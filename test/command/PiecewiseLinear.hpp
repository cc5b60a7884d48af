#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

namespace Support {

/// A random system in three unknowns, with a relay that it may slide on, a kink, and a reset:
///
///     x' = A x + b - k sign(s1) + m |s2|,   and x := R x + r when s3 rises through 0.
///
/// The s are affine in x, so each piece is linear, slides too, and has a matrix exponential as its solution.
class PiecewiseLinear {
 public:
  static constexpr int size = 3;
  static constexpr double end = 6;
  /// With a last entry of 1.
  using Point = Eigen::Matrix<long double, size + 1, 1>;

  struct Path {
    std::vector<Point> points;  ///< one for each thousandth of the time
    std::vector<double> resets;
    int slides = 0;
    int releases = 0;
    bool chatters = false;
  };

  explicit PiecewiseLinear(unsigned seed);
  std::string modelFile() const;
  /// From the initial values plus `shift`.
  Path exact(double shift) const;

 private:
  using Map = Eigen::Matrix<long double, size + 1, size + 1>;
  /// The signs of s1, s2 and s3. The first is 0 in a slide.
  using Signs = Eigen::Vector3i;

  Map withoutRelay(const Signs& signs) const;
  long double heldRelay(const Signs& signs, const Point& x) const;
  Point flow(const Signs& signs, const Point& x, long double time) const;
  /// The first of the signs that x contradicts, or -1.
  int broken(const Signs& signs, const Point& x) const;
  Signs signsAt(const Point& x) const;
  void change(Signs& signs, Point& x, double t, Path& path) const;

  Map field_;
  Map reset_;
  Map surfaces_;  ///< as rows
  Point relay_;
  Point kink_;
  Point start_;
  bool hasAlgebraicRelay_;
};

}  // namespace Support
