#include "discrete/Scheme.hpp"

#include <cmath>
#include <stdexcept>

#include "base/LongDouble.hpp"
#include "base/Text.hpp"
#include "polynomial/Interpolation.hpp"
#include "polynomial/Legendre.hpp"

namespace LSCM::Details {

Scheme::Scheme(std::shared_ptr<const Space> ansatz, Rule nodeRule, Functional kind)
    : space(std::move(ansatz)),
      rule(std::move(nodeRule)),
      functional(kind),
      nodeWeights(nodes(), 1.0),
      legendre(nodes(), space->degree()),
      integrals(nodes(), space->degree()) {
  if (functional == Functional::Interpolation && !rule.integratesSquares) {
    mixing = toDouble(inverseVandermonde(rule.nodes));
  } else {
    for (int i = 0; i < nodes(); ++i) {
      const Extended weight = functional == Functional::Collocation ? 1.0L / nodes() : rule.weights[i];
      constexpr double roundingsOfZero = 64;
      if (!(weight > roundingsOfZero * extendedEpsilon())) {
        throw std::invalid_argument(concat("Functional = Quadrature needs positive weights, but node ", i,
                                           " of ", nodes(), ", at ", rule.nodes[i], ", has the weight ",
                                           weight, ". Use other nodes, or Functional = Interpolation."));
      }
      nodeWeights[i] = static_cast<double>(std::sqrt(weight));
    }
  }
  for (int i = 0; i < nodes(); ++i) {
    const std::vector<Extended> p = legendreValues(rule.nodes[i], space->degree());
    for (int l = 0; l < space->degree(); ++l) {
      legendre(i, l) = p[l];
      integrals(i, l) = l == 0 ? rule.nodes[i] : legendreIntegral(p.data(), l);
    }
  }
}

}  // namespace LSCM::Details
