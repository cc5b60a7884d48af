#include "polynomial/Interpolation.hpp"

#include <algorithm>
#include <cmath>

#include "polynomial/Legendre.hpp"
#include "polynomial/Nodes.hpp"

namespace LSCM::Details {
namespace {

/// The Lagrange polynomials in product form, which involves no cancellation.
class Lagrange {
 public:
  explicit Lagrange(const std::vector<Extended>& nodes) : nodes_(nodes) {
    for (int i = 0; i < length(nodes); ++i) denominators_.push_back(productWithout(i, nodes[i]));
  }

  std::vector<Extended> at(Extended tau) const {
    const Extended all = productWithout(-1, tau);
    std::vector<Extended> values;
    values.reserve(nodes_.size());
    for (int i = 0; i < length(nodes_); ++i)
      values.push_back(tau == nodes_[i] ? 1 : all / (4 * (tau - nodes_[i])) / denominators_[i]);
    return values;
  }

 private:
  /// The factor 4 keeps the product near 1 for well-placed nodes.
  Extended productWithout(int skipped, Extended tau) const {
    Extended product = 1;
    for (int i = 0; i < length(nodes_); ++i) product *= i == skipped ? 1 : 4 * (tau - nodes_[i]);
    return product;
  }

  std::vector<Extended> nodes_;
  std::vector<Extended> denominators_;
};

ExtendedMatrix vandermonde(const std::vector<Extended>& nodes) {
  const int count = length(nodes);
  ExtendedMatrix matrix(count, count);
  for (int i = 0; i < count; ++i) {
    const std::vector<Extended> p = legendreValues(nodes[i], count - 1);
    for (int l = 0; l < count; ++l) matrix(i, l) = std::sqrt(Extended(2 * l + 1)) * p[l];
  }
  return matrix;
}

}  // namespace

ExtendedMatrix inverseVandermonde(const std::vector<Extended>& nodes) {
  const int count = length(nodes);
  const Rule gauss = makeRule(NodeFamily::Gauss, count);
  const ExtendedMatrix orthonormal = vandermonde(gauss.nodes);
  const Lagrange lagrange(nodes);
  ExtendedMatrix result(count, count);
  for (int g = 0; g < count; ++g) {
    const std::vector<Extended> values = lagrange.at(gauss.nodes[g]);
    for (int i = 0; i < count; ++i)
      for (int l = 0; l < count; ++l) result(l, i) += gauss.weights[g] * values[i] * orthonormal(g, l);
  }
  return result;
}

double vandermondeCondition(const std::vector<Extended>& nodes) {
  return singularValues(toDouble(vandermonde(nodes))).values[0] *
         singularValues(toDouble(inverseVandermonde(nodes))).values[0];
}

double lebesgueConstant(const std::vector<Extended>& nodes) {
  const Lagrange lagrange(nodes);
  const auto lebesgue = [&lagrange](Extended tau) {
    Extended sum = 0;
    for (const Extended value : lagrange.at(tau)) sum += std::abs(value);
    return sum;
  };
  // The function rises towards both ends, and has one maximum between neighbouring nodes.
  constexpr int trisections = 50;
  Extended largest = std::max(lebesgue(0), lebesgue(1));
  for (int i = 1; i < length(nodes); ++i) {
    Extended low = nodes[i - 1];
    Extended high = nodes[i];
    for (int step = 0; step < trisections; ++step) {
      const Extended third = (high - low) / 3;
      if (lebesgue(low + third) < lebesgue(high - third)) {
        low += third;
      } else {
        high -= third;
      }
    }
    largest = std::max(largest, lebesgue(low));
  }
  return static_cast<double>(largest);
}

}  // namespace LSCM::Details
