#pragma once

#include <cmath>

#include "base/LongDouble.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// The precision in which residuals are taken. It starts as "Refinement" says, and changes only by raise().
class Arithmetic {
 public:
  /// Double precision, for good.
  Arithmetic() = default;
  explicit Arithmetic(const Context& context);

  Precision precision() const { return precision_; }
  /// Whether the solution of a linear problem is refined.
  bool refines() const { return refines_; }
  bool canRaise() const { return precision_ < highest_; }
  /// Changes to the next precision, if the options and the model allow it. Returns whether that is a change.
  bool raise();
  /// This one, but refining in any case.
  Arithmetic refining() const;

 private:
  Precision precision_ = Precision::Working;
  bool refines_ = true;
  Precision highest_ = Precision::Working;
  bool skipsExtended_ = false;
};

/// Collective: whether the model has a residual in this precision, and that is above double.
bool offers(Precision precision, const ProblemData& problem, const Team& team);

/// About the relative error that double precision leaves in a step of ordinary length. Each differentiation
/// costs a factor of N^2 / h, in units of the solution's own time scale.
inline double amplifiedRounding(int index) {
  constexpr double perDifferentiation = 30;
  return std::pow(perDifferentiation, index) * epsilon;
}

/// The unit of rounding.
inline double unitOf(Precision precision) {
  return precision == Precision::Quadruple  ? quadrupleEpsilon
         : precision == Precision::Extended ? extendedEpsilon()
                                            : epsilon;
}

}  // namespace LSCM::Details
