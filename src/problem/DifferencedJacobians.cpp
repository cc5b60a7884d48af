#include "problem/DifferencedJacobians.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

#include "base/Difference.hpp"
#include "base/Finite.hpp"
#include "base/Numbers.hpp"

namespace LSCM::Details {
namespace {

/// The factors on the first step, in the order in which they are tried.
constexpr std::array stepFactors{1.0, 1e-2, 1e2, 1e-4, 1e4, 1e-6, 1e6, 1e-8, 1e-10, 1e-12};
/// Two differences of second order that agree to this fraction give one of fourth order with about twice the
/// digits.
constexpr double slopeAgreement = 1e-6;

class DifferenceColumns {
 public:
  DifferenceColumns(const Problem::PlainResidual& residual, double t, Problem::Arguments x,
                    Problem::Arguments dx)
      : residual_(residual), t_(t), m_(x.size()), point_(&x[0], &x[0] + m_) {
    point_.insert(point_.end(), &dx[0], &dx[0] + m_);
  }

  /// The derivatives by entry j of x and x'.
  std::vector<double> by(int j) {
    std::vector<double> slopes(m_, std::nan(""));
    std::vector<double> doubts(m_, infinity);
    bool isSettled = false;
    for (std::size_t k = 0; k < stepFactors.size() && !isSettled; ++k) {
      const double step = differenceStep * stepFactors[k] * std::max(std::abs(point_[j]), 1.0);
      const std::vector<double> near = secant(j, step);
      const std::vector<double> far = secant(j, 2 * step);
      isSettled = true;
      for (int e = 0; e < m_; ++e) {
        // A shorter step that changes nothing has only been lost in rounding.
        const bool isLost = near[e] == 0 && stepFactors[k] < 1 && std::isfinite(doubts[e]);
        const double doubt = std::abs(near[e] - far[e]);
        if (doubt < doubts[e] && !isLost && !(doubts[e] <= slopeAgreement * std::abs(slopes[e]))) {
          slopes[e] = near[e] + (near[e] - far[e]) / 3;
          doubts[e] = doubt;
        }
        isSettled &= doubts[e] <= slopeAgreement * std::abs(slopes[e]);
      }
    }
    // At the edge of the domain only one side is left.
    for (const double side : {1.0, -1.0}) {
      if (allFinite(slopes)) break;
      const double step = side * std::sqrt(epsilon) * (point_[j] != 0 ? std::abs(point_[j]) : 1);
      const std::vector<double> rise = sum(valuesAt(j, point_[j] + step), valuesAt(j, point_[j]), -1);
      for (int e = 0; e < m_; ++e) slopes[e] = std::isfinite(slopes[e]) ? slopes[e] : rise[e] / step;
    }
    return slopes;
  }

 private:
  std::vector<double> valuesAt(int j, double value) {
    std::vector<double> f(m_);
    std::swap(point_[j], value);
    try {
      residual_(t_, {point_.data(), m_, "x"}, {&point_[m_], m_, "dx"}, {f.data(), m_, "f"});
    } catch (const std::domain_error&) {
      f.assign(m_, std::nan(""));
    }
    point_[j] = value;
    return f;
  }

  std::vector<double> secant(int j, double step) {
    const double above = point_[j] + step;
    const double below = point_[j] - step;
    std::vector<double> slopes = sum(valuesAt(j, above), valuesAt(j, below), -1);
    for (double& slope : slopes) slope /= above - below;
    return slopes;
  }

  const Problem::PlainResidual& residual_;
  double t_;
  int m_;
  std::vector<double> point_;
};

}  // namespace

Problem::PlainJacobians differencedJacobians(Problem::PlainResidual residual) {
  return [residual = std::move(residual)](double t, Problem::Arguments x, Problem::Arguments dx,
                                          MatrixView<double> dfdx, MatrixView<double> dfddx) {
    DifferenceColumns columns(residual, t, x, dx);
    for (int j = 0; j < 2 * x.size(); ++j) {
      const std::vector<double> slopes = columns.by(j);
      for (int e = 0; e < x.size(); ++e) (j < x.size() ? dfdx : dfddx)(e, j % x.size()) = slopes[e];
    }
  };
}

}  // namespace LSCM::Details
