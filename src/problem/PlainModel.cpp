#include "problem/PlainModel.hpp"

#include <algorithm>
#include <stdexcept>

#include "base/Spare.hpp"
#include "problem/Harvest.hpp"

namespace LSCM::Details {
namespace {

class PlainModel final : public Model {
 public:
  PlainModel(int size, Problem::PlainResidual residual, Problem::PlainJacobians jacobians)
      : m_(size), residual_(std::move(residual)), jacobians_(std::move(jacobians)) {}

  void residual(const Points<double>& at, double* f) const override {
    if (at.count != 1) return linearise(at, f, nullptr, nullptr);
    std::fill_n(f, m_, 0.0);
    residual_(at.t[0], {at.x, m_, "x"}, {at.dx, m_, "dx"}, {f, m_, "f"});
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const std::size_t m = m_;
    const std::size_t count = at.count;
    std::vector<double> own(3 * m + (dfdx != nullptr ? 2 * m * m : 0));
    const Arguments x(own.data(), m_, "x");
    const Arguments dx(own.data() + m, m_, "dx");
    double* const results = own.data() + 2 * m;
    for (std::size_t p = 0; p < count; ++p) {
      std::fill(own.begin(), own.end(), 0.0);
      for (std::size_t j = 0; j < m; ++j) {
        own[j] = at.x[j * count + p];
        own[m + j] = at.dx[j * count + p];
      }
      residual_(at.t[p], x, dx, {results, m_, "f"});
      for (std::size_t i = 0; i < m; ++i) f[i * count + p] = results[i];
      if (dfdx == nullptr) continue;
      jacobians_(at.t[p], x, dx, {results + m, m_, m_, "dfdx"}, {results + m + m * m, m_, m_, "dfddx"});
      for (std::size_t i = 0; i < m * m; ++i) {
        dfdx[i * count + p] = results[m + i];
        dfddx[i * count + p] = results[m + m * m + i];
      }
    }
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    const std::size_t size = static_cast<std::size_t>(m_) * m_;
    std::vector<double> zeros = zeros_.take(2 * size);
    double* const dfdx = zeros.data();
    double* const dfddx = dfdx + size;
    // As in linearise, the residual comes first: the Jacobians may use what it has computed.
    std::vector<double> f(m_);
    residual({1, &t, x, dx}, f.data());
    jacobians_(t, {x, m_, "x"}, {dx, m_, "dx"}, {dfdx, m_, m_, "dfdx"}, {dfddx, m_, m_, "dfddx"});
    harvest(dfdx, m_, m_, [&](int i, int j, double value) { partials.push_back({i, j, value, 0}); });
    harvest(dfddx, m_, m_, [&](int i, int j, double value) { partials.push_back({i, j, 0, value}); });
    zeros_.giveBack(std::move(zeros));
    mergePairs(partials);
    return true;
  }

 private:
  int m_;
  Problem::PlainResidual residual_;
  Problem::PlainJacobians jacobians_;
  mutable Spare<double> zeros_;
};

}  // namespace

std::shared_ptr<const Model> makePlainModel(int size, Problem::PlainResidual residual,
                                            Problem::PlainJacobians jacobians) {
  if (!residual || !jacobians)
    throw std::invalid_argument("The callback for the residual or the Jacobians is empty.");
  return std::make_shared<PlainModel>(size, std::move(residual), std::move(jacobians));
}

}  // namespace LSCM::Details
