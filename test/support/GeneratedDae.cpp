#include "support/GeneratedDae.hpp"

#include <cmath>
#include <numeric>

namespace Support {

GeneratedDae::GeneratedDae(unsigned seed, int index, double spread) : index_(index) {
  Random random(seed);
  freedom_ = random.integer(index == 0 ? 1 : 0, 3);
  const int second = random.integer(0, std::min(index, 2));
  m_ = freedom_ + index + second;
  e0_ = f0_ = Matrix(m_, m_);
  for (int i = 0; i < m_; ++i) {
    const bool dynamic = i < freedom_;
    (dynamic ? e0_ : f0_)(i, i) = 1;
    for (int j = 0; dynamic && j < freedom_; ++j) f0_(i, j) = random.real();
    if (i > freedom_ && i != freedom_ + index) e0_(i, i - 1) = 1;
  }
  // Each is a permutation of a matrix whose diagonal dominates, and so is regular at all times.
  for (const auto& [constant, varying] : {std::pair(&p0_, &p1_), std::pair(&q0_, &q1_)}) {
    *constant = *varying = Matrix(m_, m_);
    const int shift = random.integer(0, m_ - 1);
    for (int i = 0; i < m_; ++i) {
      for (int j = 0; j < m_; ++j) {
        (*constant)(i, j) = 0.4 * random.real() / m_ + (j == (i + shift) % m_ ? 1 : 0);
        (*varying)(i, j) = 0.4 * random.real() / m_;
      }
    }
  }
  waves_ = random.matrix(m_, 2);
  for (int j = 0; j < m_; ++j) {
    rowScales_.push_back(std::pow(10, spread * random.real()));
    scales_.push_back(std::pow(10, spread * random.real()));
  }
}

template <class Real>
void GeneratedDae::solution(Real t, Real* x, Real* dx) const {
  for (int j = 0; j < m_; ++j) {
    const Real frequency = 2 + waves_(j, 0);
    x[j] = std::sin(frequency * t + 3 * waves_(j, 1));
    dx[j] = frequency * std::cos(frequency * t + 3 * waves_(j, 1));
  }
}

template <class Real>
void GeneratedDae::coefficients(Real t, std::vector<Real>& e, std::vector<Real>& f) const {
  const Real sine = std::sin(2 * t);
  const Real cosine = std::cos(2 * t);
  e.assign(m_ * m_, 0);
  f.assign(m_ * m_, 0);
  for (int r = 0; r < m_; ++r) {
    for (int j = 0; j < m_; ++j) {
      Real slope = 0;
      Real value = 0;
      for (int s = 0; s < m_; ++s) {
        const Real q = q0_(s, j) + q1_(s, j) * sine;
        slope += e0_(r, s) * q;
        value += f0_(r, s) * q + e0_(r, s) * 2 * q1_(s, j) * cosine;
      }
      for (int i = 0; i < m_; ++i) {
        e[i * m_ + j] += (p0_(i, r) + p1_(i, r) * cosine) * slope;
        f[i * m_ + j] += (p0_(i, r) + p1_(i, r) * cosine) * value;
      }
    }
  }
}

LSCM::Problem GeneratedDae::problem(int count, bool twoPoint) const {
  std::vector<std::string> names(m_);
  std::vector<int> all(m_);
  std::iota(all.begin(), all.end(), 0);
  for (const int j : all) names[j] = "x" + std::to_string(j);
  const auto matrix = [*this](bool slopes) {
    return [*this, slopes](auto t, auto out) {
      std::vector<decltype(t)> e, f;
      coefficients(t, e, f);
      for (int i = 0; i < m_; ++i)
        for (int j = 0; j < m_; ++j) out(i, j) = rowScales_[i] * (slopes ? e : f)[i * m_ + j] / scales_[j];
    };
  };
  const auto source = [*this](auto t, auto q) {
    std::vector<decltype(t)> e, f, x(m_), dx(m_);
    coefficients(t, e, f);
    solution(t, x.data(), dx.data());
    for (int i = 0; i < m_; ++i)
      for (int j = 0; j < m_; ++j) q[i] += rowScales_[i] * (e[i * m_ + j] * dx[j] + f[i * m_ + j] * x[j]);
  };
  LSCM::Problem result = LSCM::Problem::linear(names, {0, 1}, all, matrix(true), matrix(false), source);
  for (int i = 0; i < count; ++i) {
    const double t = twoPoint ? 1 - i % 2 : 0;
    std::vector<double> factors(m_);
    for (int j = 0; j < m_; ++j) factors[j] = q0_(i, j) + q1_(i, j) * std::sin(2 * t);
    addCombination(result, t, factors, 0, "u" + std::to_string(i));
  }
  return result;
}

void GeneratedDae::addCombination(LSCM::Problem& problem, double t, std::vector<double> factors,
                                  double offset, const std::string& text) const {
  std::vector<long double> x(m_), dx(m_);
  solution<long double>(t, x.data(), dx.data());
  std::vector<LSCM::ValueAt> values;
  long double sum = offset;
  for (int j = 0; j < m_; ++j) {
    values.push_back({problem.names()[j], t});
    factors[j] /= scales_[j];
    sum += factors[j] * x[j] * scales_[j];
  }
  problem.linearCondition(values, factors, sum, text);
}

LSCM::Problem& GeneratedDae::addCondition(LSCM::Problem& problem, double t, double offset) const {
  std::vector<double> factors(m_);
  for (int j = 0; j < m_; ++j) factors[j] = waves_((j + 1) % m_, 1) + 0.1;
  addCombination(problem, t, factors, offset, "added");
  return problem;
}

LSCM::Solution::Exact GeneratedDae::exact() const {
  return [*this](long double t, auto x, auto dx) {
    solution(t, &x[0], &dx[0]);
    for (int j = 0; j < m_; ++j) {
      x[j] *= scales_[j];
      dx[j] *= scales_[j];
    }
  };
}

}  // namespace Support
