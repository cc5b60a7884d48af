#pragma once

#include <memory>
#include <vector>

#include "LSCM_Model.hpp"
#include "base/Numbers.hpp"

namespace LSCM::Details {

struct Bound {
  int unknown;
  double low;
  double high;
};

/// Moves each bounded entry of x to the nearest value that is allowed.
void clampTo(const std::vector<Bound>& bounds, double* x);

/// A model of so many unknowns that evaluates the given one only within the bounds. Beyond them it goes on
/// along its tangent, so that a polynomial may overshoot by its error, and finds no other branch there.
std::shared_ptr<const Model> boundedModel(std::shared_ptr<const Model> model, int unknowns,
                                          std::vector<Bound> bounds);

}  // namespace LSCM::Details
