#include "solve/estimate/FaintDefects.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "base/Noise.hpp"
#include "solve/estimate/Defects.hpp"

namespace LSCM::Details {

FaintDefects::FaintDefects(const ProblemData& problem)
    : problem_(problem), m_(problem.size()), sizes_(m_), weights_(m_), state_(2 * sizes_.size()) {}

void FaintDefects::place(const Path& path, const double* times, int count, int copies) {
  times_.resize(static_cast<std::size_t>(count) * copies);
  points_.resize(state_.size() * times_.size());
  f_.resize(m_ * times_.size());
  for (int i = 0; i < count; ++i) {
    path(times[i], state_.data());
    const std::size_t first = static_cast<std::size_t>(i) * copies;
    std::fill_n(&times_[first], copies, times[i]);
    for (int k = 0; k < 2 * m_; ++k) std::fill_n(&points_[k * times_.size() + first], copies, state_[k]);
  }
}

void FaintDefects::move(int point, int k, double steps, double width) {
  const double size = k < m_ ? sizes_[k] : sizes_[k - m_] / width;
  points_[k * times_.size() + point] += steps * faintStep * size;
}

double FaintDefects::errorAt(int point, int copies, int sides) const {
  double highest = 0;
  for (int e = 0; e < m_; ++e) {
    const double* const f = &f_[e * times_.size() + point];
    double change = 0;
    for (int i = 1; i < copies; i += sides)
      change += worst(std::abs(f[i] - f[0]), std::abs(f[i + sides - 1] - f[0]));
    const double terms = change / faintStep;
    if (terms > 0 && collapse * terms * weights_[e] < 1)
      highest = std::max(highest, std::min(1.0, std::abs(f[0]) / terms - defectNoise));
  }
  return highest;
}

double FaintDefects::error(const Path& path, double width, const std::vector<double>& times, double least) {
  // Moving all values at once, and all slopes, shows most of the terms.
  constexpr int screened = 3;
  place(path, times.data(), length(times), screened);
  for (int i = 0; i < length(times); ++i)
    for (int k = 0; k < 2 * m_; ++k)
      move(screened * i + (k < m_ ? 1 : 2), k, std::copysign(1, noise(k)) - noise(k) / 2, width);
  if (!tryResidual(problem_, length(times_), times_.data(), points_, f_)) return 0;
  double highest = least;
  const double* suspect = nullptr;
  for (int i = 0; i < length(times); ++i) {
    const double own = errorAt(screened * i, screened, 1);
    if (own > highest) std::tie(highest, suspect) = std::pair(own, &times[i]);
  }
  if (suspect == nullptr) return 0;

  // They may have cancelled, or left a kink by its flat side.
  const int copies = 1 + 4 * m_;
  place(path, suspect, 1, copies);
  for (int i = 1; i < copies; ++i) move(i, (i - 1) / 2, i % 2 == 0 ? 1 : -1, width);
  if (!tryResidual(problem_, length(times_), times_.data(), points_, f_)) return 0;
  highest = errorAt(0, copies, 2);
  return highest > least ? highest : 0;
}

}  // namespace LSCM::Details
