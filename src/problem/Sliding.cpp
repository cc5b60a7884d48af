#include "problem/Sliding.hpp"

#include <algorithm>

#include <utility>
#include "base/Text.hpp"
#include "problem/Points.hpp"
#include "problem/Tangent.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// Up to so many slides, F is interpolated between all combinations of their sides. Beyond, their effects are
/// added, which is the same unless they multiply each other.
constexpr int mostCombined = 4;

class SlidingModel final : public WrappedModel<SlidingModel> {
 public:
  SlidingModel(std::shared_ptr<const Model> model, int unknowns, std::shared_ptr<const Switching> switching,
               std::vector<Slide> slides)
      : model_(std::move(model)),
        switching_(std::move(switching)),
        slides_(std::move(slides)),
        m_(unknowns),
        k_(length(slides_)) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    const std::size_t count = at.count;
    std::fill_n(f, m_ * count, Real(0));
    std::vector<Real> own(m_ * count);
    // The last corner held is 0, in which every slide is off.
    for (int corner = corners() - 1; corner >= 0; --corner) {
      hold(corner);
      if (!residualOf(*model_, at, own.data())) return false;
      for (std::size_t p = 0; p < count; ++p) {
        const Real w = weight(corner, at.x + m_ * count + p, count, -1);
        for (std::size_t i = p; i < own.size(); i += count) f[i] += w * own[i];
      }
    }
    return setSurfaces(at, f + m_ * count);
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const std::size_t count = at.count;
    const std::size_t n = m_ + k_;
    std::vector<Partials> partials;
    for (std::size_t p = 0; p < count; ++p) {
      partials.clear();
      sparseDerivatives(at.t[p], ofPoint(at.x, n, count, p).data(), ofPoint(at.dx, n, count, p).data(),
                        partials);
      for (const Partials& entry : partials) {
        dfdx[(entry.equation * n + entry.unknown) * count + p] += entry.dfdx;
        dfddx[(entry.equation * n + entry.unknown) * count + p] += entry.dfddx;
      }
    }
    evaluate(at, f);
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    const auto m = static_cast<int>(m_);
    std::vector<Values> residuals(corners(), Values(m_));
    for (int corner = corners() - 1; corner >= 0; --corner) {
      hold(corner);
      model_->residual({1, &t, x, dx}, residuals[corner].data());
      const double w = weight(corner, x + m_, 1, -1);
      for (const Partials& entry : partialsOf(*model_, m, t, x, dx))
        partials.push_back({entry.equation, entry.unknown, w * entry.dfdx, w * entry.dfddx});
    }
    for (int s = 0; s < k_; ++s) {
      // The weights add up to 1, so equations that no side changes get an exact 0.
      for (int corner = 1; corner < corners(); ++corner) {
        const double slope = weight(corner, x + m_, 1, s);
        for (int i = 0; i < m && slope != 0; ++i) {
          const double change = residuals[corner][i] - residuals[0][i];
          if (change != 0) partials.push_back({i, m + s, slope * change, 0});
        }
      }
      for (const Partials& entry : gradientOf(*switching_, slides_[s].members[0].index, t, x, dx))
        partials.push_back({m + s, entry.unknown, entry.dfdx, entry.dfddx});
    }
    return true;
  }

 private:
  bool combines() const { return k_ <= mostCombined; }
  int corners() const { return combines() ? 1 << k_ : k_ + 1; }
  bool isOn(int corner, int slide) const {
    return combines() ? (corner >> slide & 1) != 0 : corner == slide + 1;
  }

  void hold(int corner) const {
    for (int s = 0; s < k_; ++s) holdSide(*switching_, slides_[s], isOn(corner, s));
  }

  /// That of a corner, or for a corner above 0 its derivative by the share `by`, unless that is negative.
  template <class Real>
  Real weight(int corner, const Real* shares, std::size_t stride, int by) const {
    Real w(1);
    if (combines()) {
      for (int s = 0; s < k_; ++s) {
        const Real share = shares[s * stride];
        w *= s == by ? Real(isOn(corner, s) ? 1 : -1) : isOn(corner, s) ? share : Real(1) - share;
      }
      return w;
    }
    if (corner > 0) return by < 0 ? shares[(corner - 1) * stride] : Real(isOn(corner, by) ? 1 : 0);
    for (int s = 0; s < k_; ++s) w -= shares[s * stride];
    return w;
  }

  template <class Real>
  bool setSurfaces(const Points<Real>& at, Real* f) const {
    const std::size_t count = at.count;
    std::vector<Real> g;
    const Switching::Group* evaluated = nullptr;
    for (const Slide& slide : slides_) {
      const Slide::Member& first = slide.members[0];
      const Switching::Group& group = groupOf(*switching_, first.index);
      g.resize(std::max<std::size_t>(m_, group.count) * count);
      if (std::exchange(evaluated, &group) != &group && !residualOf(*group.functions, at, g.data()))
        return false;
      const double level = cellOf(switching_->switches[first.index], first.off).high;
      for (std::size_t p = 0; p < count; ++p) *f++ = g[(first.index - group.first) * count + p] - level;
    }
    return true;
  }

  std::shared_ptr<const Model> model_;
  std::shared_ptr<const Switching> switching_;
  std::vector<Slide> slides_;
  std::size_t m_;
  int k_;
};

}  // namespace

ProblemData sliding(ProblemData problem, const std::shared_ptr<const Switching>& switching,
                    const std::vector<Slide>& slides) {
  if (slides.empty()) return problem;
  problem.model = std::make_shared<SlidingModel>(problem.model, problem.size(), switching, slides);
  for (const Slide& slide : slides) {
    problem.names.push_back(concat("the share of ", switching->switches[slide.members[0].index].text));
    problem.guesses.push_back({nullptr, nullptr, evenShare});
    ++problem.unknowns;
  }
  return problem;
}

}  // namespace LSCM::Details
