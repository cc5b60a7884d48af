#include "problem/LinearModel.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>
#include <tuple>

#include "base/Clones.hpp"
#include "base/Numbers.hpp"
#include "base/Spare.hpp"
#include "base/Text.hpp"
#include "problem/Harvest.hpp"

namespace LSCM::Details {
namespace {

constexpr int group = 8;
// The entries of a batch of points stay in the first-level cache.
constexpr std::size_t batchEntries = 2048;

template <class Real>
[[noreturn]] void refuse(const std::string& name, Real value, Real t) {
  throw std::domain_error(concat("A callback gave ", name, " = ", value, " at t = ", t, "."));
}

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

  bool sparseDerivatives(double t, const double* /*x*/, const double* /*dx*/,
                         std::vector<Partials>& partials) const override {
    forEachEntry(
        working_, t,
        [&](int i, int j, double b) {
          partials.push_back({i, j, b, 0});
        },
        [&](int i, int j, double a) {
          partials.push_back({i, j, 0, a});
        });
    mergePairs(partials);
    return true;
  }

 private:
  /// Gives the entries of B and then of A that are not zero, each with its equation and its unknown.
  template <class Real, class UseB, class UseA>
  void forEachEntry(const LinearCallbacks<Real>& callbacks, Real t, const UseB& useB,
                    const UseA& useA) const {
    auto& spare = std::get<Spare<Real>>(zeros_);
    std::vector<Real> zeros = spare.take(static_cast<std::size_t>(m_) * m_);
    const auto finite = [t](char name, int i, int j, Real value) {
      if (!std::isfinite(value)) refuse(concat(name, '(', i, ", ", j, ')'), value, t);
      return value;
    };
    // The callbacks run in the order A, B, q everywhere, since one may prepare what the next uses.
    std::vector<std::tuple<int, int, Real>> entriesOfA;
    callbacks.a(t, {zeros.data(), m_, k_, "A"});
    harvest(zeros.data(), m_, k_, [&](int i, int j, Real a) {
      entriesOfA.emplace_back(i, differentiated_[j], finite('A', i, j, a));
    });
    callbacks.b(t, {zeros.data(), m_, m_, "B"});
    harvest(zeros.data(), m_, m_, [&](int i, int j, Real b) { useB(i, j, finite('B', i, j, b)); });
    spare.giveBack(std::move(zeros));
    for (const auto& [i, j, a] : entriesOfA) useA(i, j, a);
  }

  /// For matrices too large for a batch.
  template <class Real>
  void evaluateByPoints(const LinearCallbacks<Real>& callbacks, const Points<Real>& at, Real* f, Real* dfdx,
                        Real* dfddx) const {
    const std::size_t m = m_;
    const std::size_t count = at.count;
    std::vector<Real> sums(m);
    std::vector<Real> q(m);
    for (std::size_t p = 0; p < count; ++p) {
      const auto addTimes = [&](const Real* x, Real* derivatives) {
        return [&, x, derivatives](std::size_t i, std::size_t j, Real entry) {
          sums[i] += entry * x[j * count + p];
          if (derivatives != nullptr) derivatives[(i * m + j) * count + p] = entry;
        };
      };
      forEachEntry(callbacks, at.t[p], addTimes(at.x, dfdx), addTimes(at.dx, dfddx));
      callbacks.q(at.t[p], {q.data(), m_, "q"});
      for (std::size_t i = 0; i < m; ++i) {
        if (!std::isfinite(q[i])) refuse(concat("q[", i, ']'), q[i], at.t[p]);
        f[i * count + p] = sums[i] - q[i];
        sums[i] = q[i] = 0;
      }
    }
  }

  /// The callbacks fill a batch of points, each with A, then B, then q. Only the entries that are not zero
  /// throughout the batch are then worked on.
  template <class Real>
  void evaluate(const LinearCallbacks<Real>& callbacks, const Points<Real>& at, Real* f, Real* dfdx = nullptr,
                Real* dfddx = nullptr) const {
    const std::size_t m = m_;
    const std::size_t k = k_;
    const std::size_t count = at.count;
    if (m * (k + m + 1) > batchEntries) return evaluateByPoints(callbacks, at, f, dfdx, dfddx);
    const std::size_t size = roundUp(m_ * (k_ + m_ + 1), group);
    const std::size_t batch =
        std::clamp<std::size_t>(batchEntries / size, 1, std::max<std::size_t>(count, 1));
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
    for (const auto& [name, columns] : {std::pair('A', k_), std::pair('B', m_)}) {
      for (int i = 0; i < m_ * columns; ++i, ++entry) {
        if (!std::isfinite(*entry)) refuse(concat(name, '(', i / columns, ", ", i % columns, ')'), *entry, t);
      }
    }
    for (int i = 0; i < m_; ++i, ++entry) {
      if (!std::isfinite(*entry)) refuse(concat("q[", i, ']'), *entry, t);
    }
  }

  int m_;
  int k_;
  std::vector<int> differentiated_;
  LinearCallbacks<double> working_;
  LinearCallbacks<Extended> extended_;
  mutable std::tuple<Spare<double>, Spare<Extended>> zeros_;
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
