#include "solve/square/Lookout.hpp"

#include <algorithm>
#include <complex>
#include <utility>

namespace LSCM::Details {
namespace {

/// At a shift of so many reciprocal steps, the determinant has the sign of its leading coefficient, unless a
/// mode grows faster still.
constexpr double farShift = 1e4;
/// An eigenvalue beyond so many reciprocal steps may be an infinite one with its rounding error.
constexpr double farthestMode = 1e10;

}  // namespace

/// Its rows are scaled for the pivots.
Matrix Lookout::shifted(const Frozen& frozen, double shift) const {
  Matrix w(context_.problem.size(), context_.problem.size());
  for (const Partials& pair : frozen.pairs())
    w(pair.equation, pair.unknown) = (shift * pair.dfddx + pair.dfdx) * frozen.weights()[pair.equation];
  return w;
}

/// It does if E stays the same, or if it has no more rows that are not zero than columns.
bool Lookout::keepsNullSpace(const Frozen& frozen) {
  std::vector<Partials> slopes;
  std::vector<int> rows;
  for (const Partials& pair : frozen.pairs()) {
    if (pair.dfddx == 0) continue;
    slopes.push_back(pair);
    if (rows.empty() || rows.back() != pair.equation) rows.push_back(pair.equation);
  }
  if (first_.empty()) first_ = slopes;
  const auto isSame = [](const Partials& a, const Partials& b) {
    return a.equation == b.equation && a.unknown == b.unknown && a.dfddx == b.dfddx;
  };
  if (std::equal(slopes.begin(), slopes.end(), first_.begin(), first_.end(), isSame)) return true;
  const std::vector<int>& columns = context_.problem.differentiated;
  if (rows.size() != columns.size()) return false;
  Matrix e(length(rows), length(rows));
  for (const Partials& pair : slopes) {
    const auto place = [](const std::vector<int>& list, int item) {
      return static_cast<int>(std::find(list.begin(), list.end(), item) - list.begin());
    };
    e(place(rows, pair.equation), place(columns, pair.unknown)) =
        pair.dfddx * frozen.weights()[pair.equation];
  }
  return isClearlyRegular(e, inverse(e));
}

/// An eigenvalue z of the pencil is one 1 / (s - z) of (s E + B)^-1 E. The finite ones are the largest of
/// those.
double Lookout::growthRate(const Frozen& frozen, double width, const std::vector<double>& magnitudes) const {
  const std::vector<int>& differentiated = context_.problem.differentiated;
  const std::vector<double> floors = context_.floors();
  const int k = length(differentiated);
  std::vector<int> place(floors.size());
  for (int i = 0; i < k; ++i) place[differentiated[i]] = i;
  const Matrix back = inverse(shifted(frozen, 1 / width));
  Matrix flow(k, k);
  for (const Partials& pair : frozen.pairs()) {
    const double entry = pair.dfddx / width * frozen.weights()[pair.equation] *
                         (magnitudes[pair.unknown] + floors[pair.unknown]);
    for (int i = 0; i < k && entry != 0; ++i) {
      const int j = differentiated[i];
      flow(i, place[pair.unknown]) += back(j, pair.equation) * entry / (magnitudes[j] + floors[j]);
    }
  }
  std::vector<std::complex<double>> values = eigenvalues(flow);
  std::sort(values.begin(), values.end(), [](auto a, auto b) { return std::norm(a) > std::norm(b); });
  double rate = 0;
  for (int i = 0; i < std::min(freedom_, length(values)); ++i) {
    const double square = std::norm(values[i]);
    if (square * farthestMode * farthestMode > 1)
      rate = std::max(rate, (1 - values[i].real() / square) / width);
  }
  return rate;
}

bool Lookout::see(const Frozen& frozen, const Growth::Sample& step, const std::vector<double>& magnitudes) {
  const double width = step.end - step.begin;
  const int sign = signOfDeterminant(shifted(frozen, farShift / width));
  if (sign == 0 || std::exchange(sign_, sign) == -sign || (index_ > 1 && !keepsNullSpace(frozen)))
    return false;
  growth_.see(step, freedom_ > 0 ? growthRate(frozen, width, magnitudes) : 0, context_.problem.differentiated,
              magnitudes, context_);
  return true;
}

}  // namespace LSCM::Details
