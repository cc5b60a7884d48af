#include "problem/Literal.hpp"

#include <vector>

#include "problem/Mode.hpp"
#include "problem/Points.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

class LiteralModel final : public WrappedModel<LiteralModel> {
 public:
  LiteralModel(std::shared_ptr<const Model> equations, int unknowns,
               std::shared_ptr<const Switching> switching)
      : equations_(std::move(equations)), m_(unknowns), switching_(std::move(switching)) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    std::vector<Real> point;
    std::vector<Real> own(m_);
    for (int p = 0; p < at.count; ++p) {
      if (!residualOf(*equations_, choose(at, p, point), own.data())) return false;
      spread(own.data(), m_, at.count, f + p);
    }
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    std::vector<double> point;
    std::vector<double> own;
    const std::size_t square = m_ * m_;
    for (int p = 0; p < at.count; ++p) {
      own.assign(m_ + 2 * square, 0);
      equations_->linearise(choose(at, p, point), own.data(), &own[m_], &own[m_ + square]);
      spread(own.data(), m_, at.count, f + p);
      spread(&own[m_], square, at.count, dfdx + p);
      spread(&own[m_ + square], square, at.count, dfddx + p);
    }
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    modeAt(*switching_, t, {x, x + m_}, {dx, dx + m_});
    return equations_->sparseDerivatives(t, x, dx, partials);
  }

 private:
  /// One of the points, whose branches are then held.
  template <class Real>
  Points<Real> choose(const Points<Real>& at, std::size_t p, std::vector<Real>& point) const {
    point.resize(2 * m_);
    for (std::size_t j = 0; j < m_; ++j) {
      point[j] = at.x[j * at.count + p];
      point[m_ + j] = at.dx[j * at.count + p];
    }
    modeAt(*switching_, nearestDouble(at.t[p]), doublesOfPoint(at.x, m_, at.count, p),
           doublesOfPoint(at.dx, m_, at.count, p));
    return {1, at.t + p, point.data(), point.data() + m_};
  }

  template <class Real>
  static void spread(const Real* from, std::size_t entries, std::size_t stride, Real* to) {
    for (std::size_t i = 0; i < entries; ++i) to[i * stride] = from[i];
  }

  std::shared_ptr<const Model> equations_;
  std::size_t m_;
  std::shared_ptr<const Switching> switching_;
};

}  // namespace

std::shared_ptr<const Model> literalModel(std::shared_ptr<const Model> equations, int unknowns,
                                          std::shared_ptr<const Switching> switching) {
  return std::make_shared<LiteralModel>(std::move(equations), unknowns, std::move(switching));
}

}  // namespace LSCM::Details
