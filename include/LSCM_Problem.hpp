#pragma once

#include <functional>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include "LSCM_Views.hpp"

namespace LSCM {

namespace Details {

struct ProblemData;

template <class Real>
struct LinearCallbacks {
  std::function<void(Real, MatrixView<Real>)> a;
  std::function<void(Real, MatrixView<Real>)> b;
  std::function<void(Real, VectorView<Real>)> q;
};

}  // namespace Details

/// The times from `begin` to `end`.
struct Interval {
  double begin;
  double end;
};

/// A differential-algebraic equation of any index on an interval, with its conditions.
///
/// A problem is a value: a copy is independent of the original. It keeps copies of the callbacks.
/// Every rank states the same problem.
class Problem {
 public:
  /// The linear equation A(t) (Dx)' + B(t) x = q(t), where D picks the `differentiated` unknowns, by their
  /// places in `names` and in any order.
  ///
  /// The callbacks are a(t, A), b(t, B) and q(t, q). They set the entries that are not zero: A is a
  /// MatrixView with one column per differentiated unknown, B a square one, and q a VectorView. If all three
  /// take `auto` arguments, they are also called with long double, for `Refinement = Extended`.
  template <class A, class B, class Q>
  static Problem linear(std::vector<std::string> names, Interval interval, std::vector<int> differentiated,
                        const A& a, const B& b, const Q& q) {
    using Long = long double;
    Details::LinearCallbacks<Long> extended;
    if constexpr (std::is_invocable_v<A, Long, MatrixView<Long>> &&
                  std::is_invocable_v<B, Long, MatrixView<Long>> &&
                  std::is_invocable_v<Q, Long, VectorView<Long>>) {
      extended = {a, b, q};
    }
    return Problem(std::move(names), interval, std::move(differentiated), {a, b, q}, std::move(extended));
  }

  /// Adds the condition that the unknown `name` has `value` at time t, anywhere in the interval.
  Problem& fix(const std::string& name, double t, long double value);

  /// Adds the conditions Ga x(begin) + Gb x(end) = d. The matrices are lists of rows; an empty one is zero.
  Problem& boundaryConditions(const std::vector<std::vector<double>>& ga,
                              const std::vector<std::vector<double>>& gb, const std::vector<double>& d);

  const std::vector<std::string>& names() const;
  Interval interval() const;

 private:
  friend struct Details::Access;
  Problem(std::vector<std::string> names, Interval interval, std::vector<int> differentiated,
          Details::LinearCallbacks<double> working, Details::LinearCallbacks<long double> extended);
  Details::ProblemData& edit();

  std::shared_ptr<Details::ProblemData> data_;
};

}  // namespace LSCM
