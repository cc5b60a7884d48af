#pragma once

#include <memory>
#include <string>
#include <vector>

namespace LSCM::Command {

enum class Interpolation { Linear, Step, Spline };

/// A function through points, as a polynomial between each two neighbouring knots. Piece k, counted from 1,
/// starts at the k-th knot. A step function has a last piece that holds only the last knot.
class Interpolant {
 public:
  /// At least two knots, which rise. A spline is cubic, and has no jump of its third derivative at the second
  /// knot and the last but one ("not a knot").
  Interpolant(std::string name, std::vector<double> knots, const std::vector<double>& values,
              Interpolation interpolation);

  const std::string& name() const { return name_; }
  const std::vector<double>& knots() const { return knots_; }
  int degree() const { return static_cast<int>(coefficients_.size()) - 1; }

  /// The end pieces go on beyond the knots.
  double pieceAt(double x) const;
  /// The knot at which a piece starts.
  long double start(double piece) const { return knots_[placeOf(piece)]; }
  /// That of (x - start)^power.
  long double coefficient(double piece, int power) const { return coefficients_[power][placeOf(piece)]; }

  /// Whether x is beyond the knots by more than rounding and this fraction of their range. NaN is not.
  bool excludes(double x, double overshoot = 0) const;

 private:
  std::size_t placeOf(double piece) const;

  std::string name_;
  std::vector<double> knots_;
  std::vector<std::vector<long double>> coefficients_;  ///< by power and piece
};

using Interpolants = std::vector<std::shared_ptr<const Interpolant>>;

}  // namespace LSCM::Command
