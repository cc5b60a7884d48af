#include "problem/LinearModel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "base/Clones.hpp"
#include "base/Numbers.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {
namespace {

constexpr int group = 8;

/// Sums the magnitudes of each entry over the points, and returns the sum of them all.
template <class Real>
LSCM_CLONED Real sumMagnitudes(const Real* entries, std::size_t points, std::size_t size, Real* sums) {
  std::array<Real, group> totals{};
  for (std::size_t first = 0; first < size; first += group) {
    std::array<Real, group> own{};
    for (std::size_t p = 0; p < points; ++p)
      for (std::size_t i = 0; i < group; ++i) own[i] += std::abs(entries[p * size + first + i]);
    for (std::size_t i = 0; i < group; ++i) totals[i] += sums[first + i] = own[i];
  }
  return std::accumulate(totals.begin(), totals.end(), Real(0));
}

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
  /// The callbacks fill a batch of points, each with A, then B, then q. Only the entries that are not zero
  /// throughout the batch are then worked on.
  template <class Real>
  void evaluate(const LinearCallbacks<Real>& callbacks, const Points<Real>& at, Real* f, Real* dfdx = nullptr,
                Real* dfddx = nullptr) const {
    const std::size_t m = m_;
    const std::size_t k = k_;
    const std::size_t count = at.count;
    const std::size_t size = roundUp(m_ * (k_ + m_ + 1), group);
    const std::size_t batch = std::clamp<std::size_t>(2048 / size, 1, std::max<std::size_t>(count, 1));
    std::vector<Real> storage((batch + 1) * size);
    Real* const entries = storage.data();
    Real* const seen = entries + batch * size;
    for (std::size_t first = 0; first < count; first += batch) {
      const std::size_t points = std::min(batch, count - first);
      if (first > 0) std::fill(storage.begin(), storage.end(), Real(0));
      for (std::size_t p = 0; p < points; ++p) {
        Real* const a = entries + p * size;
        callbacks.a(at.t[first + p], {a, m_, k_, "A"});
        callbacks.b(at.t[first + p], {a + m * k, m_, m_, "B"});
        callbacks.q(at.t[first + p], {a + m * (k + m), m_, "q"});
      }
      if (!std::isfinite(sumMagnitudes(entries, points, size, seen))) {
        for (std::size_t p = 0; p < points; ++p) check(at.t[first + p], entries + p * size);
      }

      for (std::size_t i = 0; i < m; ++i) {
        Real* __restrict const sum = f + i * count + first;
        const auto add = [&](std::size_t entry, std::size_t j, const Real* x, Real* derivatives) {
          if (seen[entry] == 0) return;
          const Real* __restrict const values = x + j * count + first;
          if (derivatives == nullptr) {
            for (std::size_t p = 0; p < points; ++p) sum[p] += entries[p * size + entry] * values[p];
          } else {
            Real* __restrict const out = derivatives + (i * m + j) * count + first;
            for (std::size_t p = 0; p < points; ++p)
              sum[p] += (out[p] = entries[p * size + entry]) * values[p];
          }
        };
        for (std::size_t p = 0; p < points; ++p) sum[p] = -entries[p * size + m * (k + m) + i];
        for (std::size_t j = 0; j < m; ++j) add(m * (k + i) + j, j, at.x, dfdx);
        for (std::size_t j = 0; j < k; ++j) add(i * k + j, differentiated_[j], at.dx, dfddx);
      }
    }
  }

  template <class Real>
  void check(Real t, const Real* entry) const {
    const auto refuse = [&](const std::string& name) {
      throw std::domain_error(concat("A callback gave ", name, " = ", *entry, " at t = ", t, "."));
    };
    for (const auto& [name, columns] : {std::pair('A', k_), std::pair('B', m_)}) {
      for (int i = 0; i < m_ * columns; ++i, ++entry) {
        if (!std::isfinite(*entry)) refuse(concat(name, '(', i / columns, ", ", i % columns, ')'));
      }
    }
    for (int i = 0; i < m_; ++i, ++entry) {
      if (!std::isfinite(*entry)) refuse(concat("q[", i, ']'));
    }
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
