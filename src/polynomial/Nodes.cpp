#include "polynomial/Nodes.hpp"

#include <cmath>
#include <stdexcept>

#include "base/Text.hpp"
#include "polynomial/Interpolation.hpp"
#include "polynomial/Legendre.hpp"

namespace LSCM::Details {
namespace {

/// The zero of P_n - P_(n - gap) near sin^2(angle / 2), by Newton's method; of P_n alone for gap 0.
Extended legendreZero(int n, int gap, double angle) {
  std::vector<Extended> p(n + 1);
  const auto slope = [&p](int degree) {
    Extended sum = 0;
    for (int l = degree - 1; l >= 0; l -= 2) sum += (4 * l + 2) * p[l];
    return sum;
  };
  Extended tau = std::pow(std::sin(angle / 2), 2);
  constexpr int mostIterations = 20;
  for (int iteration = 0; iteration < mostIterations; ++iteration) {
    legendreValues(tau, n, p.data());
    const Extended step = gap == 0 ? p[n] / slope(n) : (p[n] - p[n - gap]) / (slope(n) - slope(n - gap));
    tau -= step;
    // Convergence is quadratic, so what remains after such a step is below rounding.
    constexpr Extended lastStep = 1e-11L;
    if (std::abs(step) < lastStep * tau / n) break;
  }
  return tau;
}

/// The Christoffel number 1 / sum of (2l + 1) P_l(tau)^2: the weight of a Gauss or Radau node.
Extended christoffel(Extended tau, int count) {
  const std::vector<Extended> p = legendreValues(tau, count - 1);
  Extended sum = 0;
  for (int l = 0; l < count; ++l) sum += (2 * l + 1) * p[l] * p[l];
  return 1 / sum;
}

/// Fills the upper half of a rule from the lower.
void mirror(Rule& rule) {
  const int count = length(rule.nodes);
  for (int i = 0; i < count / 2; ++i) {
    rule.nodes[count - 1 - i] = 1 - rule.nodes[i];
    rule.weights[count - 1 - i] = rule.weights[i];
  }
}

constexpr auto halfTurn = static_cast<double>(pi);

void gauss(int count, Rule& rule) {
  for (int i = 0; 2 * i < count; ++i) {
    rule.nodes[i] = 2 * i + 1 == count ? 0.5L : legendreZero(count, 0, halfTurn * (i + 0.75) / (count + 0.5));
    rule.weights[i] = christoffel(rule.nodes[i], count);
  }
  mirror(rule);
}

void radau(int count, Rule& rule) {
  for (int i = 0; i < count; ++i) {
    rule.nodes[i] = i + 1 == count ? 1 : legendreZero(count, 1, halfTurn * (i + 0.75) / count);
    rule.weights[i] = christoffel(rule.nodes[i], count);
  }
}

void lobatto(int count, Rule& rule) {
  for (int i = 0; 2 * i < count; ++i) {
    if (i > 0) rule.nodes[i] = legendreZero(count, 2, halfTurn * (i + 0.25) / (count - 0.5));
    if (2 * i + 1 == count) rule.nodes[i] = 0.5L;
    const Extended p = legendreValues(rule.nodes[i], count - 1).back();
    rule.weights[i] = 1 / (count * (count - 1) * p * p);
  }
  mirror(rule);
}

/// The weights are the integrals of the Lagrange polynomials.
Rule interpolatory(std::vector<Extended> nodes) {
  const ExtendedMatrix coefficients = inverseVandermonde(nodes);
  Rule rule{std::move(nodes), {}, false};
  for (int i = 0; i < coefficients.columns(); ++i) rule.weights.push_back(coefficients(0, i));
  return rule;
}

}  // namespace

std::vector<std::string> nodeFamilyNames() {
  return {"Gauss", "Radau", "Lobatto", "Chebyshev", "Uniform", "Open Uniform"};
}

Rule makeRule(NodeFamily family, int count) {
  const int least = family == NodeFamily::Lobatto || family == NodeFamily::Uniform ? 2 : 1;
  if (count < least) {
    throw std::invalid_argument(concat(nodeFamilyNames()[static_cast<int>(family)], " nodes need at least ",
                                       counted(least, "point"), ", not ", count, "."));
  }
  Rule rule{std::vector<Extended>(count), std::vector<Extended>(count), family != NodeFamily::Lobatto};
  if (family == NodeFamily::Gauss) {
    gauss(count, rule);
  } else if (family == NodeFamily::Radau) {
    radau(count, rule);
  } else if (family == NodeFamily::Lobatto) {
    lobatto(count, rule);
  } else {
    for (int i = 0; i < count; ++i) {
      const Extended place = family == NodeFamily::Uniform ? Extended(i) / (count - 1) : (i + 0.5L) / count;
      rule.nodes[i] = family == NodeFamily::Chebyshev ? std::pow(std::sin(pi * place / 2), 2) : place;
    }
    rule = interpolatory(rule.nodes);
  }
  return rule;
}

Rule makeRule(const std::vector<double>& nodes) {
  if (nodes.empty()) throw std::invalid_argument("The list of nodes is empty.");
  for (int i = 0; i < length(nodes); ++i) {
    if (nodes[i] >= 0 && nodes[i] <= 1 && (i == 0 || nodes[i] > nodes[i - 1])) continue;
    throw std::invalid_argument(concat("The nodes must rise within [0, 1], but node ", i, " is ", nodes[i],
                                       i > 0 ? concat(" after ", nodes[i - 1]) : "", "."));
  }
  return interpolatory({nodes.begin(), nodes.end()});
}

}  // namespace LSCM::Details
