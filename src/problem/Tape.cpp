#include "problem/Tape.hpp"

#include <algorithm>
#include <utility>

namespace LSCM::Details {
namespace {

/// An infinite derivative does not matter where its argument stays the same.
double chain(double outer, double inner) { return inner == 0 || outer == 0 ? 0 : outer * inner; }

}  // namespace

Tape::Tape(int unknowns, const std::vector<double>& parameters)
    : m_(unknowns),
      entries_(1),
      own_(3 * static_cast<std::size_t>(unknowns)),
      adjoints_(1 + parameters.size()) {
  for (const double value : parameters) parameters_.emplace_back(value, entries_, Taping::Entry());
}

void Tape::record(const Parametrised& function, const Points<double>& at, int point) {
  entries_.resize(1 + parameters_.size());
  for (int j = 0; j < m_; ++j) {
    own_[j] = at.x[j * at.count + point];
    own_[m_ + j] = at.dx[j * at.count + point];
    own_[2 * m_ + j] = 0;
  }
  function.trace(at.t[point], own_.data(), {parameters_.data(), length(parameters_), "p"});
}

void Tape::setDirections(const Matrix& directions) {
  directions_ = directions.rows();
  slopes_.assign(directions_, 0);
  slopes_.insert(slopes_.end(), directions.data(), directions.data() + directions_ * parameters_.size());
}

void Tape::push() {
  slopes_.resize(std::max(slopes_.size(), entries_.size() * directions_));
  for (std::size_t i = 1 + parameters_.size(); i < entries_.size(); ++i) {
    const auto [first, second, byFirst, bySecond] = entries_[i];
    for (std::size_t k = 0; k < directions_; ++k)
      slopes_[i * directions_ + k] = chain(byFirst, slopes_[first * directions_ + k]) +
                                     chain(bySecond, slopes_[second * directions_ + k]);
  }
}

void Tape::pull(const double* weights, int rows, int stride) {
  adjoints_.resize(std::max(adjoints_.size(), entries_.size()));
  for (int row = 0; row < rows; ++row) adjoints_[rowAt(row)] += weights[row * stride];
  for (std::size_t i = entries_.size() - 1; i > parameters_.size(); --i) {
    const double own = std::exchange(adjoints_[i], 0);
    adjoints_[entries_[i].first] += chain(entries_[i].byFirst, own);
    adjoints_[entries_[i].second] += chain(entries_[i].bySecond, own);
  }
}

void Tape::takeGradient(double* gradient) {
  for (std::size_t k = 0; k < parameters_.size(); ++k) gradient[k] += std::exchange(adjoints_[1 + k], 0);
}

}  // namespace LSCM::Details
