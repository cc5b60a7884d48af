#include "discrete/NodeValues.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/Quadruple.hpp"
#include "polynomial/Legendre.hpp"

namespace LSCM::Details {
namespace {

/// out[node][lane] = the sum over l of table[l][node] c[l][lane], small terms first.
template <int lanes, class Real>
void combine(const Real* __restrict table, const Real* __restrict c, int degree, int nodes,
             Real* __restrict out) {
  if constexpr (lanes == 1 && sizeof(Real) == sizeof(double)) {
    std::fill_n(out, nodes, Real(0));
    for (int l = degree - 1; l >= 0; --l)
      for (int i = 0; i < nodes; ++i) out[i] += table[l * nodes + i] * c[l];
  } else {
    for (int i = 0; i < nodes; ++i) {
      std::array<Real, lanes> sum{};
      for (int l = degree - 1; l >= 0; --l)
        for (int w = 0; w < lanes; ++w) sum[w] += table[l * nodes + i] * c[l * lanes + w];
      for (int w = 0; w < lanes; ++w) out[i * lanes + w] = sum[w];
    }
  }
}

}  // namespace

template <class Real>
NodeValues<Real>::NodeValues(const Scheme& scheme, const Tiling& tiling, int mostTiles, bool inside)
    : tiling_(tiling),
      inside_(inside),
      own_(static_cast<std::size_t>(scheme.space->degree()) * tiling.lanes),
      t_(static_cast<std::size_t>(mostTiles) * tiling.points()),
      x_(t_.size() * scheme.space->unknowns()),
      dx_(x_.size()) {
  const int degree = scheme.space->degree();
  legendre_.resize(static_cast<std::size_t>(degree) * scheme.nodes());
  integrals_.resize(legendre_.size());
  for (int i = 0; i < scheme.nodes(); ++i) {
    for (int l = 0; l < degree; ++l) {
      legendre_[l * scheme.nodes() + i] = convertedTo<Real>(scheme.legendre(i, l));
      integrals_[l * scheme.nodes() + i] = convertedTo<Real>(scheme.integrals(i, l));
    }
    // The scheme's tables have too few digits. Its nodes may be any numbers, and so count as exact.
    if constexpr (std::is_same_v<Real, Quadruple>) {
      std::vector<Real> p(degree + 1);
      legendreValues(integrals_[i], degree, p.data());
      for (int l = 1; l < degree; ++l) {
        legendre_[l * scheme.nodes() + i] = p[l];
        integrals_[l * scheme.nodes() + i] = legendreIntegral(p.data(), l);
      }
    }
  }
}

template <class Real>
template <int lanes>
void NodeValues<Real>::evaluateTile(const Piecewise& x, int tile, int start, int count) {
  const Space& space = x.space();
  const int nodes = tiling_.nodes;
  const int degree = space.degree();
  std::array<int, lanes> interval{};
  std::array<Real, lanes> width{};
  for (int w = 0; w < lanes; ++w) {
    interval[w] = tiling_.interval(tile, w);
    width[w] = x.mesh().width<Real>(interval[w]);
    const double begin = x.mesh().points[interval[w]];
    const double end = x.mesh().points[interval[w] + 1];
    const Real first = inside_ ? std::nextafter(begin, end) : begin;
    const Real last = inside_ ? std::nextafter(end, begin) : end;
    for (int i = 0; i < nodes; ++i)
      t_[start + i * lanes + w] = std::min(std::max(begin + integrals_[i] * width[w], first), last);
  }
  for (int j = 0; j < space.unknowns(); ++j) {
    Real* const value = &x_[static_cast<std::size_t>(j) * count + start];
    Real* const slope = &dx_[static_cast<std::size_t>(j) * count + start];
    for (int w = 0; w < lanes; ++w)
      for (int l = space.lowest(j); l < degree; ++l)
        own_[l * lanes + w] = x.coefficient<Real>(interval[w], space.column(j, l));
    if (!space.isDifferentiated(j)) {
      combine<lanes>(legendre_.data(), own_.data(), degree, nodes, value);
      std::fill_n(slope, nodes * lanes, Real(0));
      continue;
    }
    std::array<Real, lanes> left{};
    for (int w = 0; w < lanes; ++w) {
      left[w] = x.coefficient<Real>(interval[w], space.left(j));
      own_[w] = x.coefficient<Real>(interval[w], space.right(j)) - left[w];
    }
    combine<lanes>(integrals_.data(), own_.data(), degree, nodes, value);
    combine<lanes>(legendre_.data(), own_.data(), degree, nodes, slope);
    for (int i = 0; i < nodes; ++i) {
      for (int w = 0; w < lanes; ++w) value[i * lanes + w] += left[w];
      for (int w = 0; w < lanes; ++w) slope[i * lanes + w] /= width[w];
    }
  }
}

template <class Real>
Points<Real> NodeValues<Real>::evaluate(const Piecewise& x, int firstTile, int tiles) {
  const int count = tiles * tiling_.points();
  withLanes(tiling_.lanes, [&](auto lanes) {
    for (int tile = 0; tile < tiles; ++tile)
      evaluateTile<lanes()>(x, firstTile + tile, tile * tiling_.points(), count);
  });
  return {count, t_.data(), x_.data(), dx_.data()};
}

template class NodeValues<double>;
template class NodeValues<Extended>;
template class NodeValues<Quadruple>;

}  // namespace LSCM::Details
