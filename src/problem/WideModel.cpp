#include "problem/WideModel.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

#include "problem/Tangent.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

class Narrowed final : public WrappedModel<Narrowed> {
 public:
  Narrowed(std::shared_ptr<const Model> wide, int rows, Narrowing narrowing)
      : wide_(std::move(wide)),
        rows_(rows),
        narrowing_(std::move(narrowing)),
        targets_(narrowing_.unknowns + narrowing_.values.size(), -1),
        mostRows_(std::max(rows_, targets_.size())) {
    std::iota(targets_.begin(), targets_.begin() + narrowing_.unknowns, 0);
    for (int k = 0; k < length(narrowing_.free); ++k)
      targets_[narrowing_.unknowns + narrowing_.free[k]] = narrowing_.unknowns + k;
  }

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    const std::vector<Real> x = narrowing_.widened(at.x, at.count, false);
    const std::vector<Real> dx = narrowing_.widened(at.dx, at.count, true);
    std::vector<Real> all(mostRows_ * at.count);
    if (!residualOf(*wide_, Points<Real>{at.count, at.t, x.data(), dx.data()}, all.data())) return false;
    std::copy_n(all.begin(), rows_ * at.count, f);
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const std::size_t count = at.count;
    const std::vector<double> x = narrowing_.widened(at.x, count, false);
    const std::vector<double> dx = narrowing_.widened(at.dx, count, true);
    std::vector<double> all(mostRows_ * count);
    std::vector<double> byValue(all.size() * targets_.size());
    std::vector<double> bySlope(byValue.size());
    wide_->linearise({at.count, at.t, x.data(), dx.data()}, all.data(), byValue.data(), bySlope.data());
    std::copy_n(all.begin(), rows_ * count, f);
    for (std::size_t e = 0; e < rows_; ++e) {
      for (std::size_t j = 0; j < targets_.size(); ++j) {
        if (targets_[j] < 0) continue;
        const std::size_t to = (e * narrowing_.size + targets_[j]) * count;
        std::copy_n(&byValue[(e * targets_.size() + j) * count], count, dfdx + to);
        std::copy_n(&bySlope[(e * targets_.size() + j) * count], count, dfddx + to);
      }
    }
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    if (!wide_->sparseDerivatives(t, narrowing_.widened(x, 1, false).data(),
                                  narrowing_.widened(dx, 1, true).data(), partials))
      return false;
    for (Partials& pair : partials)
      pair.unknown = pair.equation < static_cast<int>(rows_) ? targets_.at(pair.unknown) : -1;
    partials.erase(std::remove_if(partials.begin(), partials.end(),
                                  [](const Partials& pair) { return pair.unknown < 0; }),
                   partials.end());
    return true;
  }

  bool isLinear() const override { return wide_->isLinear(); }

 private:
  std::shared_ptr<const Model> wide_;
  std::size_t rows_;
  Narrowing narrowing_;
  std::vector<int> targets_;  ///< per unknown of the wide model, that of this one or -1
  std::size_t mostRows_;
};

class WideFunction final : public Parametrised {
 public:
  WideFunction(std::shared_ptr<const Model> wide, int unknowns, int parameters, int rows)
      : wide_(std::move(wide)), m_(unknowns), parameters_(parameters), rows_(rows) {}

  std::shared_ptr<const Model> at(const std::vector<double>& values,
                                  const std::vector<int>& free) const override {
    return narrowed(wide_, rows_, {m_, values, free, m_ + length(free)});
  }

  void trace(double t, Traced* own, VectorView<const Traced> p) const override {
    std::vector<double> x(m_ + parameters_);
    std::vector<double> dx(x.size());
    for (int j = 0; j < m_; ++j) {
      x[j] = own[j].val();
      dx[j] = own[m_ + j].val();
    }
    for (int k = 0; k < parameters_; ++k) x[m_ + k] = p[k].val();
    Traced* const f = own + 2 * m_;
    for (const Partials& pair : partialsOf(*wide_, length(x), t, x.data(), dx.data())) {
      if (pair.unknown >= m_ && pair.equation < rows_ && pair.dfdx != 0)
        f[pair.equation] = Traced::of(0, f[pair.equation], 1, p[pair.unknown - m_], pair.dfdx);
    }
  }

 private:
  std::shared_ptr<const Model> wide_;
  int m_;
  int parameters_;
  int rows_;
};

}  // namespace

std::shared_ptr<const Model> narrowed(std::shared_ptr<const Model> wide, int rows, Narrowing narrowing) {
  if (narrowing.values.empty() && narrowing.size == narrowing.unknowns) return wide;
  return std::make_shared<Narrowed>(std::move(wide), rows, std::move(narrowing));
}

std::shared_ptr<const Parametrised> wideFunction(std::shared_ptr<const Model> wide, int unknowns,
                                                 int parameters, int rows) {
  if (!wide) throw std::invalid_argument("The model is null.");
  return std::make_shared<WideFunction>(std::move(wide), unknowns, parameters, rows);
}

}  // namespace LSCM::Details
