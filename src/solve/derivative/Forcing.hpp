#pragma once

#include <memory>
#include <vector>

#include "problem/Host.hpp"
#include "problem/Tape.hpp"
#include "solve/derivative/Subject.hpp"

namespace LSCM::Details {

/// Products with the derivatives of the lifted equations by the constants, from one turn on. Calls are
/// collective for an application's model.
class Forcing {
 public:
  /// The turn may be null. Where the model has no derivatives, differences have this relative step.
  Forcing(const Subject& subject, const Turn* turn, double step);

  /// Each row is a change of the constants.
  void setDirections(const Matrix& directions);
  /// Sets the change of equation e at point p in direction k, at (k * unknowns + e) * count + p.
  void push(const Points<double>& at, double* out);

  /// Adds to the gradient that of the sum of the equations times the weights, which are laid out as a
  /// residual is.
  void pull(const Points<double>& at, const double* weights);
  std::vector<double> gradient();

 private:
  /// A function of the parameters, and the rows that it has a part in.
  struct Part {
    std::shared_ptr<const Parametrised> function;
    int first;
    int rows;
    double factor;
  };

  void holdAt(const Points<double>& at, int point) const;
  ParameterMap hostMapAt(const Points<double>& at, int point) const;
  /// The derivative of the residual along a change of the discrete values, or nothing if that is zero.
  std::vector<double> byDiscrete(const Points<double>& at, const std::vector<double>& change) const;

  const Subject& subject_;
  const Turn* turn_;
  double step_;
  std::vector<Part> parts_;
  Tape tape_;
  Matrix directions_;
  std::vector<double> gradient_;
};

}  // namespace LSCM::Details
