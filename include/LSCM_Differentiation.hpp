#pragma once

/// \file
/// How Problem differentiates a function that is templated on the scalar. Nothing here is for direct use.

#include <Sacado.hpp>
#include <Sacado_Fad_SimpleFad.hpp>
#include <type_traits>
#include <vector>

#include "LSCM_Model.hpp"
#include "LSCM_Views.hpp"

namespace LSCM::Details {

/// Sacado's type without expression templates, so that `auto` in a residual holds a value and cannot dangle.
using Dual = Sacado::Fad::SimpleFad<double>;

template <class Residual>
class DifferentiatedModel final : public Model {
 public:
  DifferentiatedModel(int size, Residual residual) : m_(size), residual_(std::move(residual)) {}

  void residual(const Points<double>& at, double* f) const override { evaluate(at, f); }

  bool extendedResidual(const Points<long double>& at, long double* f) const override {
    evaluate(at, f);
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const auto m = static_cast<std::size_t>(m_);
    const auto count = static_cast<std::size_t>(at.count);
    std::vector<Dual> own(3 * m);
    for (int j = 0; j < 2 * m_; ++j) own[static_cast<std::size_t>(j)] = Dual(2 * m_, j, 0.0);
    for (std::size_t p = 0; p < count; ++p) {
      for (std::size_t j = 0; j < m; ++j) {
        own[j].val() = at.x[j * count + p];
        own[m + j].val() = at.dx[j * count + p];
        own[2 * m + j] = 0.0;
      }
      call(at.t[p], own.data());
      for (std::size_t i = 0; i < m; ++i) {
        const Dual& result = own[2 * m + i];
        f[i * count + p] = result.val();
        for (std::size_t j = 0; j < m && result.size() > 0; ++j) {
          dfdx[(i * m + j) * count + p] = result.dx()[j];
          dfddx[(i * m + j) * count + p] = result.dx()[m + j];
        }
      }
    }
  }

 private:
  /// `own` holds x, then x', then f.
  template <class Real, class Scalar>
  void call(Real t, Scalar* own) const {
    residual_(t, VectorView<const Scalar>(own, m_, "x"), VectorView<const Scalar>(own + m_, m_, "dx"),
              VectorView<Scalar>(own + 2 * m_, m_, "f"));
  }

  template <class Real>
  void evaluate(const Points<Real>& at, Real* f) const {
    const auto m = static_cast<std::size_t>(m_);
    const auto count = static_cast<std::size_t>(at.count);
    std::vector<Real> own(3 * m);
    for (std::size_t p = 0; p < count; ++p) {
      for (std::size_t j = 0; j < m; ++j) {
        own[j] = at.x[j * count + p];
        own[m + j] = at.dx[j * count + p];
        own[2 * m + j] = 0;
      }
      call(at.t[p], own.data());
      for (std::size_t i = 0; i < m; ++i) f[i * count + p] = own[2 * m + i];
    }
  }

  int m_;
  Residual residual_;
};

template <class Function>
long double differentiate(const Function& g, VectorView<const long double> values,
                          VectorView<double> gradient) {
  std::vector<Dual> duals;
  duals.reserve(static_cast<std::size_t>(values.size()));
  for (int i = 0; i < values.size(); ++i)
    duals.emplace_back(values.size(), i, static_cast<double>(values[i]));
  const Dual result = g(VectorView<const Dual>(duals.data(), values.size(), "values"));
  for (int i = 0; i < values.size(); ++i) gradient[i] = result.dx(i);
  return g(values);
}

}  // namespace LSCM::Details
