#pragma once

/// \file
/// How Problem differentiates a function that is templated on the scalar. Nothing here is for direct use.

#include <algorithm>
#include <array>
#include <functional>
#include <memory>
#include <vector>

#include "LSCM_Dual.hpp"
#include "LSCM_Model.hpp"
#include "LSCM_Views.hpp"

namespace LSCM::Details {

using Duals::Dual;
using Duals::mostDirections;

/// The derivatives of a residual from a few evaluations: it finds their pattern, colours it, and extends it
/// when another branch of the residual brings new entries. Several threads may use one object.
class SparseDifferentiation {
 public:
  /// `own` holds x, then x', then f.
  using Residual = std::function<void(double t, Dual* own)>;

  explicit SparseDifferentiation(int size);

  /// Lists the pairs of the pattern by equation and then unknown, also those that are 0 at this point.
  void evaluate(const Residual& residual, double t, const double* x, const double* dx,
                std::vector<Partials>& partials) const;

 private:
  struct Shared;
  int m_;
  std::shared_ptr<Shared> shared_;
};

template <class Residual>
class DifferentiatedModel : public Model {
 public:
  DifferentiatedModel(int size, Residual residual)
      : m_(size), residual_(std::move(residual)), sparse_(size) {}

  void residual(const Points<double>& at, double* f) const override { evaluate(at, f); }

  bool extendedResidual(const Points<long double>& at, long double* f) const override {
    evaluate(at, f);
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const auto m = static_cast<std::size_t>(m_);
    const auto count = static_cast<std::size_t>(at.count);
    std::vector<Dual> own(3 * m);
    // The directions are x and then x'. Each pass takes as many as a Dual holds.
    for (int first = 0; first < 2 * m_; first += mostDirections) {
      const int directions = std::min(mostDirections, 2 * m_ - first);
      for (int j = 0; j < 2 * m_; ++j) own[static_cast<std::size_t>(j)] = Dual(directions, j - first, 0);
      for (std::size_t p = 0; p < count; ++p) {
        for (std::size_t j = 0; j < m; ++j) {
          own[j].val() = at.x[j * count + p];
          own[m + j].val() = at.dx[j * count + p];
          own[2 * m + j] = 0;
        }
        call(at.t[p], own.data());
        for (std::size_t i = 0; i < m; ++i) {
          const Dual& result = own[2 * m + i];
          f[i * count + p] = result.val();
          for (int d = 0; d < result.size(); ++d) {
            const auto j = static_cast<std::size_t>(first) + static_cast<std::size_t>(d);
            (j < m ? dfdx[(i * m + j) * count + p] : dfddx[(i * m + j - m) * count + p]) =
                result.fastAccessDx(d);
          }
        }
      }
    }
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    sparse_.evaluate([this](double time, Dual* own) { call(time, own); }, t, x, dx, partials);
    return true;
  }

 protected:
  template <class Real, class Scalar>
  void call(Real t, const Scalar* x, const Scalar* dx, Scalar* f) const {
    residual_(t, VectorView<const Scalar>(x, m_, "x"), VectorView<const Scalar>(dx, m_, "dx"),
              VectorView<Scalar>(f, m_, "f"));
  }

  /// `own` holds x, then x', then f.
  template <class Real, class Scalar>
  void call(Real t, Scalar* own) const {
    call(t, own, own + m_, own + 2 * m_);
  }

  template <class Real>
  void evaluate(const Points<Real>& at, Real* f) const {
    const auto m = static_cast<std::size_t>(m_);
    const auto count = static_cast<std::size_t>(at.count);
    if (count == 1) {
      std::fill_n(f, m, Real(0));
      call(at.t[0], at.x, at.dx, f);
      return;
    }
    // A small model needs no heap.
    constexpr std::size_t few = 32;
    std::array<Real, 3 * few> near;
    std::vector<Real> far(m > few ? 3 * m : 0);
    Real* const own = m > few ? far.data() : near.data();
    for (std::size_t p = 0; p < count; ++p) {
      for (std::size_t j = 0; j < m; ++j) {
        own[j] = at.x[j * count + p];
        own[m + j] = at.dx[j * count + p];
        own[2 * m + j] = Real(0);
      }
      call(at.t[p], own);
      for (std::size_t i = 0; i < m; ++i) f[i * count + p] = own[2 * m + i];
    }
  }

 private:
  int m_;
  Residual residual_;
  SparseDifferentiation sparse_;
};

template <class Function>
long double differentiate(const Function& g, VectorView<const long double> values,
                          VectorView<double> gradient) {
  std::vector<Dual> duals(static_cast<std::size_t>(values.size()));
  for (int first = 0; first < values.size(); first += mostDirections) {
    const int directions = std::min(mostDirections, values.size() - first);
    for (int i = 0; i < values.size(); ++i)
      duals[static_cast<std::size_t>(i)] = Dual(directions, i - first, static_cast<double>(values[i]));
    const Dual result = g(VectorView<const Dual>(duals.data(), values.size(), "values"));
    for (int d = 0; d < directions; ++d) gradient[first + d] = result.dx(d);
  }
  return g(values);
}

}  // namespace LSCM::Details
