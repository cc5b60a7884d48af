#include "linear/block/MarchQr.hpp"

#include <cmath>

#include "base/Failure.hpp"
#include "base/Stopwatch.hpp"

namespace LSCM::Details {
namespace {

int rowsFor(const Collocation& collocation) {
  const Space& space = collocation.space();
  return std::max(space.columns(),
                  collocation.tiling().rows() + std::max(collocation.conditions().count(), 2 * space.ends()));
}

}  // namespace

MarchQr::MarchQr(Collocation& collocation, Seconds& seconds)
    : collocation_(collocation),
      seconds_(seconds),
      assembly_(collocation),
      qr_(bestKernels(), 1, rowsFor(collocation), collocation.space().columns(), 1),
      aside_(bestKernels(), 1, rowsFor(collocation), collocation.space().columns(), 1),
      y_(qr_.vectorSize()) {}

void MarchQr::factor(const Piecewise& x, Residual& residual) {
  const Space& space = collocation_.space();
  const int first = collocation_.tiling().rows();
  const Prior* const prior = collocation_.prior();
  Profile& profile = qr_.profile();
  {
    const Stopwatch watch(seconds_.assemble);
    profile.clear();
    collocation_.linearise(x, residual, [&](const Samples& samples) {
      assembly_.widen(samples, profile);
      assembly_.fill(samples, qr_.tile(0), qr_.tileSize(), qr_.shape().stride);
    });
    if (prior != nullptr) {
      for (int j = 0; j < space.ends(); ++j) {
        std::copy_n(&prior->rows(0, j), prior->rows.rows(), &qr_.at(0, first, space.interior() + j));
        profile.include(space.interior() + j, first, first + prior->rows.rows() - 1);
      }
    } else {
      for (const ConditionEntry& entry :
           collocation_.conditions().entries(assembly_.columns(), collocation_.mesh())) {
        qr_.at(0, first + entry.row, entry.column) += entry.value;
        profile.include(entry.column, first + entry.row, first + entry.row);
      }
    }
  }
  const Stopwatch watch(seconds_.factor);
  profile.makeStaircase();
  qr_.factor(0);
  if (qr_.hasZeroPivot(0, space.columns()))
    throw Failure{Status::Singular, "The discrete problem has no unique solution."};
}

double MarchQr::solve(const Piecewise& /*x*/, Residual& residual, Piecewise& step) {
  const Stopwatch watch(seconds_.solve);
  const int columns = collocation_.space().columns();
  double* const next = std::copy_n(residual.rows.data(), collocation_.tiling().rows(), y_.data());
  std::fill(std::copy(residual.conditions.begin(), residual.conditions.end(), next), y_.data() + y_.size(),
            0.0);
  qr_.reflect(0, y_.data());
  const double squares = sumOfSquares(y_.data(), columns);
  qr_.substitute(0, columns, y_.data());
  std::copy_n(y_.data(), columns, step.on(0));
  return std::sqrt(squares);
}

void MarchQr::carry(Matrix& rows) {
  const int k = collocation_.space().ends();
  const int corner = collocation_.space().columns() - k;
  for (int j = 0; j < k; ++j)
    for (int i = 0; i <= j; ++i) rows(i, j) = qr_.at(0, corner + i, corner + j);
  std::swap(qr_, aside_);
}

const double* MarchQr::follow(const double* change) {
  const int k = collocation_.space().ends();
  const int corner = collocation_.space().columns() - k;
  y_.zero();
  std::copy_n(change, k, y_.data() + corner);
  aside_.substitute(0, corner, y_.data());
  return y_.data();
}

}  // namespace LSCM::Details
