#include "problem/LinearModel.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Numbers.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

class LinearModel final : public Model {
 public:
  LinearModel(int size, std::vector<int> differentiated, LinearCallbacks<double> working,
              LinearCallbacks<Extended> extended)
      : m_(size),
        k_(length(differentiated)),
        differentiated_(std::move(differentiated)),
        working_(std::move(working)),
        extended_(std::move(extended)) {}

  void residual(const Points<double>& at, double* f) const override { evaluate(working_, at, f); }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    evaluate(working_, at, f, dfdx, dfddx);
  }

  bool extendedResidual(const Points<Extended>& at, Extended* f) const override {
    if (extended_.q) evaluate(extended_, at, f);
    return static_cast<bool>(extended_.q);
  }

  bool isLinear() const override { return true; }

 private:
  template <class Real>
  void evaluate(const LinearCallbacks<Real>& callbacks, const Points<Real>& at, Real* f, Real* dfdx = nullptr,
                Real* dfddx = nullptr) const {
    const std::size_t m = m_;
    const std::size_t k = k_;
    const std::size_t count = at.count;
    std::vector<Real> storage(m * (m + k + 1) + m + k);
    Real* const a = storage.data();
    Real* const b = a + m * k;
    Real* const q = b + m * m;
    Real* const x = q + m;
    Real* const dx = x + m;
    for (std::size_t p = 0; p < count; ++p) {
      std::fill(a, x, Real(0));
      callbacks.a(at.t[p], {a, m_, k_, "A"});
      callbacks.b(at.t[p], {b, m_, m_, "B"});
      callbacks.q(at.t[p], {q, m_, "q"});
      for (std::size_t j = 0; j < m; ++j) x[j] = at.x[j * count + p];
      for (std::size_t j = 0; j < k; ++j) dx[j] = at.dx[differentiated_[j] * count + p];
      for (std::size_t i = 0; i < m; ++i) {
        Real slopes = 0;
        Real values = -q[i];
        for (std::size_t j = 0; j < k; ++j) slopes += a[i * k + j] * dx[j];
        for (std::size_t j = 0; j < m; ++j) values += b[i * m + j] * x[j];
        const Real sum = slopes + values;
        f[i * count + p] = sum;
        if (!std::isfinite(sum)) checkRow(at.t[p], i, a + i * k, b + i * m, q[i]);
      }
      if (dfdx == nullptr) continue;
      for (std::size_t i = 0; i < m * m; ++i) dfdx[i * count + p] = b[i];
      for (std::size_t i = 0; i < m; ++i)
        for (std::size_t j = 0; j < k; ++j) dfddx[(i * m + differentiated_[j]) * count + p] = a[i * k + j];
    }
  }

  template <class Real>
  void checkRow(Real t, std::size_t row, const Real* a, const Real* b, Real q) const {
    const auto check = [t](Real value, const std::string& entry) {
      if (!std::isfinite(value))
        throw std::domain_error(concat("A callback gave ", entry, " = ", value, " at t = ", t, "."));
    };
    for (int j = 0; j < k_; ++j) check(a[j], concat("A(", row, ", ", j, ")"));
    for (int j = 0; j < m_; ++j) check(b[j], concat("B(", row, ", ", j, ")"));
    check(q, concat("q[", row, "]"));
  }

  int m_;
  int k_;
  std::vector<int> differentiated_;
  LinearCallbacks<double> working_;
  LinearCallbacks<Extended> extended_;
};

}  // namespace

std::shared_ptr<const Model> makeLinearModel(int size, std::vector<int> differentiated,
                                             LinearCallbacks<double> working,
                                             LinearCallbacks<Extended> extended) {
  if (!working.a || !working.b || !working.q)
    throw std::invalid_argument("A callback for A, B or q is empty.");
  return std::make_shared<LinearModel>(size, std::move(differentiated), std::move(working),
                                       std::move(extended));
}

}  // namespace LSCM::Details
