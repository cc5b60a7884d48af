#include "problem/Stretch.hpp"

#include <algorithm>
#include <vector>

#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

template <class Real>
std::vector<Real> scaled(double factor, const Real* values, std::size_t count) {
  std::vector<Real> result(count);
  // The sum turns -0 into 0.
  std::transform(values, values + count, result.begin(),
                 [factor](const Real& value) { return factor * value + 0.0; });
  return result;
}

/// F(clock t, x, stretch x').
class StretchedModel final : public WrappedModel<StretchedModel> {
 public:
  StretchedModel(std::shared_ptr<const Model> model, int unknowns, int equations, double clock,
                 double stretch)
      : model_(std::move(model)), m_(unknowns), equations_(equations), clock_(clock), stretch_(stretch) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    return residualOf(*model_,
                      {at.count, scaled(clock_, at.t, at.count).data(), at.x,
                       scaled(stretch_, at.dx, m_ * at.count).data()},
                      f);
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    model_->linearise({at.count, scaled(clock_, at.t, at.count).data(), at.x,
                       scaled(stretch_, at.dx, m_ * at.count).data()},
                      f, dfdx, dfddx);
    std::for_each(dfddx, dfddx + equations_ * m_ * at.count, [this](double& entry) { entry *= stretch_; });
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    if (!model_->sparseDerivatives(clock_ * t, x, scaled(stretch_, dx, m_).data(), partials)) return false;
    for (Partials& entry : partials) entry.dfddx *= stretch_;
    return true;
  }

  bool isLinear() const override { return model_->isLinear(); }

 private:
  std::shared_ptr<const Model> model_;
  std::size_t m_;
  std::size_t equations_;
  double clock_;
  double stretch_;
};

}  // namespace

std::shared_ptr<const Model> mirroredModel(std::shared_ptr<const Model> model, int unknowns, int equations) {
  return std::make_shared<StretchedModel>(std::move(model), unknowns, equations, -1, -1);
}

std::shared_ptr<const Model> stretchedModel(std::shared_ptr<const Model> model, int unknowns,
                                            double stretch) {
  return std::make_shared<StretchedModel>(std::move(model), unknowns, unknowns, 1, stretch);
}

}  // namespace LSCM::Details
