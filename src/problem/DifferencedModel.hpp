#pragma once

#include <memory>
#include <stdexcept>
#include <vector>

#include "LSCM_Model.hpp"

namespace LSCM::Details {

/// A callback asks to end the call. Any other error at a point that only differences try marks that as
/// outside the domain.
struct CallbackError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Quotient {
  double value;
  double error;  ///< a generous bound
};

/// The derivatives of m equations at one point, from the residual alone: [j][e] is that of equation e by x_j,
/// or by x'_(j - m).
///
/// They are central differences of fourth order. The units are not known, so each step starts from the size
/// of its entry. It is shortened until the truncation errors are small, and then lengthened until the change
/// shows beside the rounding errors.
/// Steps far beyond the size of x might harm a model, as in a table, so they are taken only with `farValues`.
std::vector<std::vector<Quotient>> quotientsAt(const Model& model, int m, double t, const double* x,
                                               const double* dx, bool farValues);

/// The model of m unknowns with those in place of its own derivatives.
std::shared_ptr<const Model> differencedModel(std::shared_ptr<const Model> model, int m);

}  // namespace LSCM::Details
