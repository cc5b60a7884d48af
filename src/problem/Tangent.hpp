#pragma once

#include <optional>
#include <vector>

#include "LSCM_Model.hpp"
#include "base/Matrix.hpp"

namespace LSCM::Details {

/// Some equations and their derivatives at one point. The matrices have a column for each equation.
struct Tangent {
  std::vector<double> f;
  Matrix byValue;
  Matrix bySlope;

  bool isFinite() const;
};

/// Of a model with so many equations. Nothing if it refuses the point.
std::optional<Tangent> tangentAt(const Model& model, int equations, double t, const std::vector<double>& x,
                                 const std::vector<double>& dx);

/// The derivatives of a square model at one point, from its sparse ones if it has them.
std::vector<Partials> partialsOf(const Model& model, int unknowns, double t, const double* x,
                                 const double* dx);

}  // namespace LSCM::Details
