#pragma once

#include <deque>
#include <memory>
#include <vector>

#include "base/Archive.hpp"
#include "discrete/Transfer.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// The solution on one interval, in the columns of a Space.
struct Step {
  double begin = 0;
  double end = 0;
  /// After reading an archive it is null, until the owner gives it one of `degree`.
  std::shared_ptr<const Space> space;
  int degree = 0;
  std::vector<double> coefficients;

  double width() const { return end - begin; }
  /// All unknowns and their derivatives at a time in or near the interval.
  void evaluate(double t, double* x, double* dx) const;
  void archive(Archive& archive) { archive(begin, end, degree, coefficients); }
};

using Steps = std::deque<Step>;

/// A copy of one interval of a function.
Step stepOn(const Piecewise& x, int interval);

/// Steps that follow each other as one function, of the highest of their degrees.
Piecewise joined(const Steps::const_iterator& first, const Steps::const_iterator& end);

/// The memory that so many steps like this one take. They are held twice, when they are joined.
inline double bytesOfSteps(std::size_t count, const Step& step) {
  return static_cast<double>(count * (sizeof(Step) + 2 * sizeof(double) * step.coefficients.size()));
}

/// Gives a step that was read from an archive its space. Throws std::out_of_range if it does not fit.
void restoreSpace(const Context& context, Step& step);

/// The residual just before the end of a step, which shows whether the model has changed. It is infinite
/// where the model refuses the point.
std::vector<double> residualAtEnd(const Model& model, const Step& step);

/// The part of a step up to `end`.
Step truncated(const Step& step, double end);
/// The same in another space, which may lack the last unknowns. The projector is of its degree.
Step refitted(const Step& step, double end, const std::shared_ptr<const Space>& space,
              const Projector& projector);

}  // namespace LSCM::Details
