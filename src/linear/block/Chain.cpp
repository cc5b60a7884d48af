#include "linear/block/Chain.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

namespace LSCM::Details {

Chain::Chain(const Kernels& kernels, const Tiles& blocks, Range range, int ends, const std::set<Group>& kept,
             Threads threads)
    : threads_(threads),
      blocks_(blocks),
      range_(range),
      ends_(ends),
      interior_(blocks.shape().columns - 2 * ends),
      lanes_(blocks.shape().lanes),
      kept_(kept),
      rowOf_(4 * static_cast<std::size_t>(ends)),
      points_((range.count + std::size_t{1}) * ends) {
  // The columns of a merge are the shared point, the left end and the right end. Interleaving the rows that
  // are triangular in the shared point gives a staircase, below which no reflector has to reach.
  const int k = ends;
  std::vector<int> rowEnd(3 * static_cast<std::size_t>(k));
  for (int i = 0; i < k; ++i) {
    rowOf_[i] = i;
    rowOf_[k + i] = k + 2 * i;
    rowOf_[2 * k + i] = k + 2 * i + 1;
    rowOf_[3 * k + i] = 3 * k + i;
    rowEnd[i] = k + 2 * i + 2;
    rowEnd[k + i] = 3 * k;
    rowEnd[2 * k + i] = 3 * k + i + 1;
  }

  for (int i = 0; i < range.count; ++i) {
    const Link link{range.first + i, range.first + i + 1, 0, i};
    if (k > 0 || keepsInterior(link)) remaining_.push_back(link);
  }
  while (k > 0) {
    std::vector<std::pair<Link, Link>> merges;
    std::vector<Link> next;
    for (std::size_t i = 0; i < remaining_.size(); ++i) {
      Link link = remaining_[i];
      if (i + 1 < remaining_.size() && kept.count(2LL * link.right) == 0) {
        merges.emplace_back(link, remaining_[++i]);
        link = {link.left, remaining_[i].right, length(levels_) + 1, length(merges) - 1};
      }
      next.push_back(link);
    }
    if (merges.empty()) break;
    Tiles qr(kernels, length(merges), 4 * k, 3 * k, lanes_);
    std::copy(rowEnd.begin(), rowEnd.end(), qr.profile().end.begin());
    Buffer y(qr.count() * qr.vectorSize());
    y.zero();
    levels_.push_back({std::move(merges), std::move(qr), std::move(y)});
    remaining_ = std::move(next);
  }
}

template <class Work>
void Chain::forTiles(int items, const Work& work) const {
  // Fewer tiles do not pay for a thread.
  constexpr int grain = 4;
  threads_.split((items + lanes_ - 1) / lanes_, grain, [&](int /*worker*/, int begin, int end) {
    for (int tile = begin; tile < end; ++tile)
      work(tile, tile * lanes_, std::min(items, (tile + 1) * lanes_));
  });
}

void Chain::stack(const Link& link, bool second, double* merge) const {
  const int k = ends_;
  const Tiles& source = tilesOf(link);
  const std::size_t sourceStep = source.vectorSize();
  const std::size_t mergeStep = levels_[0].qr.vectorSize();
  const double* from = source.item(link.item) + corner(link) * (sourceStep + lanes_);
  const int* const rowOf = &rowOf_[second ? 2 * k : 0];
  for (int j = 0; j < 2 * k; ++j, from += sourceStep) {
    const int column = second ? (j < k ? j : j + k) : (j < k ? j + k : j - k);
    double* const to = merge + column * mergeStep;
    for (int i = 0; i <= j; ++i) to[rowOf[i] * lanes_] = from[i * lanes_];
  }
}

std::vector<Element> Chain::factor() {
  std::atomic<bool> zeroPivot = false;
  for (Level& level : levels_) {
    forTiles(length(level.merges), [&](int tile, int begin, int end) {
      level.qr.zero(tile);
      for (int item = begin; item < end; ++item) {
        stack(level.merges[item].first, false, level.qr.item(item));
        stack(level.merges[item].second, true, level.qr.item(item));
      }
      level.qr.factor(tile);
      for (int item = begin; item < end; ++item) {
        if (level.qr.hasZeroPivot(item, ends_)) zeroPivot = true;
      }
    });
  }
  zeroPivot_ = zeroPivot;
  std::vector<Element> elements;
  for (const Link& link : remaining_) {
    const Tiles& source = tilesOf(link);
    const int first = keepsInterior(link) ? 0 : corner(link);
    const int size = source.shape().columns - first;
    Element element{{}, Matrix(size, size), {}};
    if (keepsInterior(link)) element.groups.push_back(2LL * link.left + 1);
    if (ends_ > 0) element.groups.insert(element.groups.end(), {2LL * link.left, 2LL * link.right});
    for (int j = 0; j < size; ++j)
      for (int i = 0; i <= j; ++i) element.rows(i, j) = source.at(link.item, first + i, first + j);
    elements.push_back(std::move(element));
  }
  return elements;
}

double Chain::reflect(double* y) {
  squares_.assign(blocks_.count(), 0);
  forTiles(range_.count, [&](int tile, int begin, int end) {
    blocks_.reflect(tile, y);
    for (int i = begin; i < end; ++i) {
      if (kept_.count(2LL * (range_.first + i) + 1) == 0)
        squares_[tile] += sumOfSquares(y + blocks_.vectorStart(i), interior_, lanes_);
    }
  });
  for (Level& level : levels_) {
    forTiles(length(level.merges), [&](int tile, int begin, int end) {
      for (int item = begin; item < end; ++item) {
        double* const to = level.y.data() + level.qr.vectorStart(item);
        const int* row = rowOf_.data();
        for (const Link& link : {level.merges[item].first, level.merges[item].second}) {
          const double* const from = rhsOf(link, y) + corner(link) * lanes_;
          for (int i = 0; i < 2 * ends_; ++i) to[*row++ * lanes_] = from[i * lanes_];
        }
      }
      level.qr.reflect(tile, level.y.data());
      for (int item = begin; item < end; ++item)
        squares_[tile] += sumOfSquares(level.y.data() + level.qr.vectorStart(item), ends_, lanes_);
    });
  }
  return std::accumulate(squares_.begin(), squares_.end(), 0.0);
}

void Chain::remainder(int element, const double* y, std::vector<double>& rhs) const {
  const Link& link = remaining_[element];
  const double* const from = rhsOf(link, y) + (keepsInterior(link) ? 0 : corner(link) * lanes_);
  for (int i = 0; i < length(rhs); ++i) rhs[i] = from[i * lanes_];
}

void Chain::substitute(const GroupValues& values, double* y, double* x) {
  const int k = ends_;
  const auto point = [&](int index) {
    return points_.data() + static_cast<std::size_t>(index - range_.first) * k;
  };
  const auto giveEnds = [&](int left, int right, double* to) {
    for (int i = 0; i < k; ++i) {
      to[i * lanes_] = point(left)[i];
      to[(k + i) * lanes_] = point(right)[i];
    }
  };
  for (const Link& link : remaining_) {
    for (const int index : {link.left, link.right}) {
      if (k > 0) std::copy_n(values.at(2LL * index).begin(), k, point(index));
    }
  }
  for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
    const auto own = [&](int item) { return level->y.data() + level->qr.vectorStart(item); };
    forTiles(length(level->merges), [&](int tile, int begin, int end) {
      for (int item = begin; item < end; ++item)
        giveEnds(level->merges[item].first.left, level->merges[item].second.right, own(item) + k * lanes_);
      level->qr.substitute(tile, k, level->y.data());
      for (int item = begin; item < end; ++item)
        for (int i = 0; i < k; ++i) point(level->merges[item].first.right)[i] = own(item)[i * lanes_];
    });
  }

  const std::size_t columns = blocks_.shape().columns;
  forTiles(range_.count, [&](int tile, int begin, int end) {
    for (int i = begin; i < end; ++i)
      giveEnds(range_.first + i, range_.first + i + 1, y + blocks_.vectorStart(i) + interior_ * lanes_);
    blocks_.substitute(tile, interior_, y);
    for (int i = begin; i < end; ++i) {
      const double* const from = y + blocks_.vectorStart(i);
      for (std::size_t j = 0; j < columns; ++j) x[i * columns + j] = from[j * lanes_];
    }
  });
  for (const Link& link : remaining_) {
    if (keepsInterior(link))
      std::copy_n(values.at(2LL * link.left + 1).begin(), interior_, x + link.item * columns);
  }
}

}  // namespace LSCM::Details
