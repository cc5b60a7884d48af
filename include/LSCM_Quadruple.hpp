#pragma once

/// \file
/// Lets a residual opt in to `Refinement = Quadruple`.

#include <qd/dd_real.h>

#include <memory>
#include <utility>

#include "LSCM_Differentiation.hpp"

namespace LSCM {

/// The model of so many equations and unknowns, from a residual as Problem takes it. That is also called with
/// t and all views in QD's `dd_real`, which has about 32 digits, when the tolerance needs them.
template <class Residual>
std::shared_ptr<const Model> quadrupleModel(int size, Residual residual) {
  class Wider final : public Details::DifferentiatedModel<Residual> {
   public:
    using Details::DifferentiatedModel<Residual>::DifferentiatedModel;
    bool quadrupleResidual(const Points<dd_real>& at, dd_real* f) const override {
      this->evaluate(at, f);
      return true;
    }
  };
  return std::make_shared<Wider>(size, std::move(residual));
}

}  // namespace LSCM
