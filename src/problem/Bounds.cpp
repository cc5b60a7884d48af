#include "problem/Bounds.hpp"

#include <algorithm>
#include <cmath>

#include "problem/Points.hpp"
#include "problem/Tangent.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

double finiteOrZero(double value) { return std::isfinite(value) ? value : 0; }

class BoundedModel final : public WrappedModel<BoundedModel> {
 public:
  BoundedModel(std::shared_ptr<const Model> model, int unknowns, std::vector<Bound> bounds)
      : model_(std::move(model)), m_(unknowns), bounds_(std::move(bounds)) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    const std::vector<Real> inside = clamped(at);
    if (!residualOf(*model_, {at.count, at.t, inside.data(), at.dx}, f)) return false;
    extend(at, inside, f);
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const std::size_t count = at.count;
    const std::vector<double> inside = clamped(at);
    model_->linearise({at.count, at.t, inside.data(), at.dx}, f, dfdx, dfddx);
    for (const auto& [j, low, high] : bounds_) {
      for (std::size_t p = 0; p < count; ++p) {
        const double value = at.x[j * count + p];
        for (std::size_t e = 0; e < m_ && (value <= low || value >= high); ++e) {
          double& slope = dfdx[(e * m_ + j) * count + p];
          slope = finiteOrZero(slope);
          f[e * count + p] += slope * (value - inside[j * count + p]);
        }
      }
    }
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    const std::vector<double> inside = clamped(Points<double>{1, &t, x, dx});
    if (!model_->sparseDerivatives(t, inside.data(), dx, partials)) return false;
    for (Partials& entry : partials) {
      if (inside.at(entry.unknown) != x[entry.unknown]) entry.dfdx = finiteOrZero(entry.dfdx);
    }
    return true;
  }

 private:
  template <class Real>
  std::vector<Real> clamped(const Points<Real>& at) const {
    const std::size_t count = at.count;
    std::vector<Real> x(at.x, at.x + m_ * count);
    for (const auto& [j, low, high] : bounds_)
      for (std::size_t i = j * count; i < (j + 1) * count; ++i)
        x[i] = std::clamp(x[i], Real(low), Real(high));
    return x;
  }

  /// Adds the tangent's share at the points that lie outside.
  template <class Real>
  void extend(const Points<Real>& at, const std::vector<Real>& inside, Real* f) const {
    const std::size_t count = at.count;
    for (std::size_t p = 0; p < count; ++p) {
      const auto isOutside = [&](const Bound& b) {
        return at.x[b.unknown * count + p] != inside[b.unknown * count + p];
      };
      if (std::none_of(bounds_.begin(), bounds_.end(), isOutside)) continue;
      const std::vector<double> x = doublesOfPoint(inside.data(), m_, count, p);
      const std::vector<double> dx = doublesOfPoint(at.dx, m_, count, p);
      for (const Partials& entry :
           partialsOf(*model_, length(x), nearestDouble(at.t[p]), x.data(), dx.data())) {
        const std::size_t i = entry.unknown * count + p;
        f[entry.equation * count + p] += finiteOrZero(entry.dfdx) * (at.x[i] - inside.at(i));
      }
    }
  }

  std::shared_ptr<const Model> model_;
  std::size_t m_;
  std::vector<Bound> bounds_;
};

}  // namespace

void clampTo(const std::vector<Bound>& bounds, double* x) {
  for (const auto& [j, low, high] : bounds) x[j] = std::clamp(x[j], low, high);
}

std::shared_ptr<const Model> boundedModel(std::shared_ptr<const Model> model, int unknowns,
                                          std::vector<Bound> bounds) {
  if (bounds.empty() || model->isLinear()) return model;
  return std::make_shared<BoundedModel>(std::move(model), unknowns, std::move(bounds));
}

}  // namespace LSCM::Details
