#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <vector>

#include "LSCM_Model.hpp"

namespace LSCM::Details {

/// A model in double, with a residual in long double that takes one point at a time.
class ExtendedModel final : public Model {
 public:
  using Function =
      std::function<void(long double t, const long double* x, const long double* dx, long double* f)>;

  ExtendedModel(std::shared_ptr<const Model> plain, int size, Function function)
      : plain_(std::move(plain)), m_(size), function_(std::move(function)) {}

  void residual(const Points<double>& at, double* f) const override { evaluate(function_, m_, at, f); }
  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    plain_->linearise(at, f, dfdx, dfddx);
  }
  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    return plain_->sparseDerivatives(t, x, dx, partials);
  }

  bool extendedResidual(const Points<long double>& at, long double* f) const override {
    evaluate(function_, m_, at, f);
    return true;
  }

  /// The residual of m equations at all points, rounded to Real.
  template <class Real>
  static void evaluate(const Function& function, std::size_t m, const Points<Real>& at, Real* f) {
    std::vector<long double> own(3 * m);
    for (int p = 0; p < at.count; ++p) {
      for (std::size_t j = 0; j < m; ++j) {
        own[j] = at.x[j * at.count + p];
        own[m + j] = at.dx[j * at.count + p];
        own[2 * m + j] = 0;
      }
      function(at.t[p], own.data(), &own[m], &own[2 * m]);
      for (std::size_t i = 0; i < m; ++i) f[i * at.count + p] = static_cast<Real>(own[2 * m + i]);
    }
  }

 private:
  std::shared_ptr<const Model> plain_;
  std::size_t m_;
  Function function_;
};

}  // namespace LSCM::Details
