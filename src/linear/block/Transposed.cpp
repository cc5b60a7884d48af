// The solve of the block QR, transposed: each of its linear steps is replaced by its transpose, in the
// reverse order.

#include <array>
#include <utility>

#include "linear/block/BlockQr.hpp"

namespace LSCM::Details {
namespace {

/// y -= factors v in the rows from `first` to before `end`, and the product of both there.
template <int lanes>
void subtractRows(const std::array<double, lanes>& factors, const double* v, int first, int end, double* y) {
  for (int i = first * lanes; i < end * lanes; i += lanes)
    for (int w = 0; w < lanes; ++w) y[i + w] -= factors[w] * v[i + w];
}

template <int lanes>
std::array<double, lanes> productOfRows(const double* v, int first, int end, const double* y) {
  std::array<double, lanes> sums{};
  for (int i = first * lanes; i < end * lanes; i += lanes)
    for (int w = 0; w < lanes; ++w) sums[w] += v[i + w] * y[i + w];
  return sums;
}

}  // namespace

void Tiles::reflectBack(int index, double* vectors) const {
  double* const y = vectors + index * vectorSize();
  const double* const tau = tile(index) + shape_.columns * vectorSize();
  withLanes(shape_.lanes, [&](auto constant) {
    constexpr int lanes = constant();
    for (int j = shape_.columns - 1; j >= 0; --j) {
      const double* const v = tile(index) + j * vectorSize();
      std::array<double, lanes> factors = productOfRows<lanes>(v, j + 1, shape_.rowEnd[j], y);
      for (int w = 0; w < lanes; ++w)
        y[j * lanes + w] -= factors[w] = tau[j * lanes + w] * (factors[w] + y[j * lanes + w]);
      subtractRows<lanes>(factors, v, j + 1, shape_.rowEnd[j], y);
    }
  });
}

void Tiles::substituteTransposed(int index, int pivots, double* vectors) const {
  double* const y = vectors + index * vectorSize();
  withLanes(shape_.lanes, [&](auto constant) {
    constexpr int lanes = constant();
    for (int j = 0; j < shape_.columns; ++j) {
      const double* const r = tile(index) + j * vectorSize();
      const std::array<double, lanes> sums = productOfRows<lanes>(r, 0, std::min(j, pivots), y);
      for (int w = 0, i = j * lanes; w < lanes; ++w, ++i) {
        y[i] -= sums[w];
        if (j < pivots) y[i] = r[i] == 0 ? 0 : y[i] / r[i];
      }
    }
  });
}

void Chain::substituteTransposed(const double* x, double* y, GroupValues& values) {
  const std::size_t k = ends_;
  const std::size_t columns = blocks_.shape().columns;
  std::fill(points_.begin(), points_.end(), 0.0);
  const auto point = [&](int index) { return points_.data() + (index - range_.first) * k; };
  const auto takeEnds = [&](int left, int right, double* from) {
    for (std::size_t i = 0; i < k; ++i) {
      point(left)[i] += std::exchange(from[i * lanes_], 0);
      point(right)[i] += std::exchange(from[(k + i) * lanes_], 0);
    }
  };
  for (int i = 0; i < range_.count; ++i) {
    const double* const own = x + i * columns;
    const Group interior = 2LL * (range_.first + i) + 1;
    const bool isKept = kept_.count(interior) > 0;
    if (isKept) values[interior].assign(own, own + interior_);
    for (std::size_t j = isKept ? interior_ : 0; j < columns; ++j)
      y[blocks_.vectorStart(i) + j * lanes_] = own[j];
  }
  for (int tile = 0; tile < blocks_.count(); ++tile) blocks_.substituteTransposed(tile, interior_, y);
  for (int i = 0; i < range_.count; ++i)
    takeEnds(range_.first + i, range_.first + i + 1, y + blocks_.vectorStart(i) + interior_ * lanes_);
  for (Level& level : levels_) {
    level.y.zero();
    const auto own = [&](int item) { return level.y.data() + level.qr.vectorStart(item); };
    for (int item = 0; item < length(level.merges); ++item)
      for (std::size_t i = 0; i < k; ++i) own(item)[i * lanes_] = point(level.merges[item].first.right)[i];
    for (int tile = 0; tile < level.qr.count(); ++tile)
      level.qr.substituteTransposed(tile, ends_, level.y.data());
    for (int item = 0; item < length(level.merges); ++item)
      takeEnds(level.merges[item].first.left, level.merges[item].second.right, own(item) + k * lanes_);
  }
  for (const Link& link : remaining_)
    for (const int index : {link.left, link.right})
      values[2LL * index].assign(point(index), point(index) + k);
}

void Chain::remainderTransposed(int element, const std::vector<double>& rhs, double* y) {
  const Link& link = remaining_[element];
  double* const to = rhsOf(link, y) + (keepsInterior(link) ? 0 : corner(link) * lanes_);
  for (int i = 0; i < length(rhs); ++i) to[i * lanes_] += rhs[i];
}

void Chain::reflectBack(double* y) {
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    for (int tile = 0; tile < level->qr.count(); ++tile) level->qr.reflectBack(tile, level->y.data());
    for (int item = 0; item < length(level->merges); ++item) {
      const double* const from = level->y.data() + level->qr.vectorStart(item);
      const int* row = rowOf_.data();
      for (const Link& link : {level->merges[item].first, level->merges[item].second}) {
        double* const to = rhsOf(link, y) + corner(link) * lanes_;
        for (int i = 0; i < 2 * ends_; ++i) to[i * lanes_] += from[*row++ * lanes_];
      }
    }
  }
  for (int tile = 0; tile < blocks_.count(); ++tile) blocks_.reflectBack(tile, y);
}

void Fronts::solveTransposed(GroupValues& values) {
  for (Front& front : fronts_) {
    front.y.zero();
    const std::vector<double>& own = values[front.groups[0]];
    std::copy(own.begin(), own.end(), front.y.data());
    const int pivots = size(front.groups[0]);
    front.qr.substituteTransposed(0, pivots, front.y.data());
    double* next = front.y.data() + pivots;
    for (int g = 1; g < length(front.groups); ++g) {
      std::vector<double>& later = values[front.groups[g]];
      later.resize(size(front.groups[g]));
      for (double& value : later) value += std::exchange(*next++, 0);
    }
  }
  for (auto front = fronts_.rbegin(); front != fronts_.rend(); ++front) {
    if (front->output >= 0) {
      const std::vector<double>& rhs = elements_[front->output].rhs;
      std::copy(rhs.begin(), rhs.end(), front->y.data() + size(front->groups[0]));
    }
    front->qr.reflectBack(0, front->y.data());
    const double* next = front->y.data();
    for (const int number : front->inputs)
      for (double& value : elements_[number].rhs) value = *next++;
  }
}

void BlockQr::solveTransposed(const Piecewise& seeds, Residual& result) {
  result.rows.zero();
  GroupValues values;
  chain_->substituteTransposed(seeds.on(0), result.rows.data(), values);
  root_->solveTransposed(values);
  result.conditions.assign(conditionElements_.size(), 0);
  for (int row = 0; row < length(conditionElements_); ++row) {
    if (conditionElements_[row] >= 0) result.conditions[row] = root_->element(conditionElements_[row]).rhs[0];
  }
  for (int number = 0; number < ownElements_; ++number)
    chain_->remainderTransposed(number, root_->element(number).rhs, result.rows.data());
  chain_->reflectBack(result.rows.data());
}

}  // namespace LSCM::Details
