#include "problem/LiftedModel.hpp"

#include <algorithm>

#include "problem/Tangent.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

class Lifted final : public WrappedModel<Lifted> {
 public:
  Lifted(std::shared_ptr<const Model> equations, int unknowns, int free,
         std::vector<std::shared_ptr<const Model>> integrands, double sign)
      : m_(unknowns),
        inner_(unknowns + free),
        size_(inner_ + integrands.size()),
        parts_{{std::move(equations), 0, m_, 1}} {
    for (std::shared_ptr<const Model>& integrand : integrands)
      parts_.push_back({std::move(integrand), inner_ + parts_.size() - 1, 1, -sign});
  }

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    start(at, f);
    std::vector<Real> own(inner_ * at.count);
    for (const Part& part : parts_) {
      if (!residualOf(*part.model, at, own.data())) return false;
      add(part.factor, own.data(), part.rows * at.count, f + part.first * at.count);
    }
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const std::size_t count = at.count;
    start(at, f);
    for (std::size_t j = m_; j < size_; ++j) std::fill_n(dfddx + (j * size_ + j) * count, count, 1.0);
    std::vector<double> own(inner_ * count);
    for (const Part& part : parts_) {
      std::vector<double> byValue(inner_ * own.size());
      std::vector<double> bySlope(byValue.size());
      part.model->linearise(at, own.data(), byValue.data(), bySlope.data());
      add(part.factor, own.data(), part.rows * count, f + part.first * count);
      for (std::size_t e = 0; e < part.rows; ++e) {
        add(part.factor, &byValue[e * own.size()], own.size(), dfdx + (part.first + e) * size_ * count);
        add(part.factor, &bySlope[e * own.size()], own.size(), dfddx + (part.first + e) * size_ * count);
      }
    }
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    for (auto j = static_cast<int>(m_); j < static_cast<int>(size_); ++j) partials.push_back({j, j, 0, 1});
    for (const Part& part : parts_) {
      for (const auto& [e, j, byValue, bySlope] :
           partialsOf(*part.model, static_cast<int>(inner_), t, x, dx)) {
        if (e < static_cast<int>(part.rows))
          partials.push_back(
              {static_cast<int>(part.first) + e, j, part.factor * byValue, part.factor * bySlope});
      }
    }
    return true;
  }

  bool isLinear() const override {
    return std::all_of(parts_.begin(), parts_.end(), [](const Part& part) { return part.model->isLinear(); });
  }

 private:
  /// The rows from `first` on gain the factor times those of the model.
  struct Part {
    std::shared_ptr<const Model> model;
    std::size_t first;
    std::size_t rows;
    double factor;
  };

  template <class Real>
  void start(const Points<Real>& at, Real* f) const {
    std::fill_n(f, m_ * at.count, Real(0));
    std::copy(at.dx + m_ * at.count, at.dx + size_ * at.count, f + m_ * at.count);
  }

  template <class Real>
  static void add(double factor, const Real* from, std::size_t count, Real* to) {
    for (std::size_t i = 0; i < count; ++i) to[i] += factor * from[i];
  }

  std::size_t m_;
  std::size_t inner_;
  std::size_t size_;
  std::vector<Part> parts_;
};

}  // namespace

std::shared_ptr<const Model> liftedModel(std::shared_ptr<const Model> equations, int unknowns, int free,
                                         std::vector<std::shared_ptr<const Model>> integrands, double sign) {
  if (free == 0 && integrands.empty()) return equations;
  return std::make_shared<Lifted>(std::move(equations), unknowns, free, std::move(integrands), sign);
}

}  // namespace LSCM::Details
