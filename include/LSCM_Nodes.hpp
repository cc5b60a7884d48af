#pragma once

#include <string>
#include <vector>

namespace LSCM {

/// Collocation nodes in [0, 1], and what tells how good they are.
class Nodes {
 public:
  /// `family` is a value of the parameter `Nodes`, such as "Gauss".
  Nodes(const std::string& family, int count);
  /// Any rising points.
  explicit Nodes(const std::vector<double>& points);

  std::vector<double> points() const { return {points_.begin(), points_.end()}; }
  /// Of the interpolatory quadrature rule. `Functional = Quadrature` needs them all positive.
  std::vector<double> weights() const { return {weights_.begin(), weights_.end()}; }

  /// The factor by which interpolation at the nodes can amplify errors in the maximum norm.
  double lebesgueConstant() const;
  /// The spectral condition number of the matrix of orthonormal Legendre polynomials at the nodes.
  double condition() const;

 private:
  std::vector<long double> points_;
  std::vector<long double> weights_;
};

}  // namespace LSCM
