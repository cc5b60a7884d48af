#pragma once

#include "LSCM_Model.hpp"
#include "base/Quadruple.hpp"

namespace LSCM::Details {

/// A model's residual in the precision of its arguments, or false if it has none.
inline bool residualOf(const Model& model, const Points<double>& at, double* f) {
  model.residual(at, f);
  return true;
}
inline bool residualOf(const Model& model, const Points<Extended>& at, Extended* f) {
  return model.extendedResidual(at, f);
}
inline bool residualOf(const Model& model, const Points<Quadruple>& at, Quadruple* f) {
  return model.quadrupleResidual(at, f);
}

/// The base of a model that has one template `evaluate` for its residual in all precisions.
template <class Derived>
class WrappedModel : public Model {
 public:
  void residual(const Points<double>& at, double* f) const override { self().evaluate(at, f); }
  bool extendedResidual(const Points<Extended>& at, Extended* f) const override {
    return self().evaluate(at, f);
  }
  bool quadrupleResidual(const Points<Quadruple>& at, Quadruple* f) const override {
    return self().evaluate(at, f);
  }

 private:
  const Derived& self() const { return static_cast<const Derived&>(*this); }
};

}  // namespace LSCM::Details
