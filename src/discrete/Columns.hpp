#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "discrete/Piecewise.hpp"
#include "polynomial/Basis.hpp"

namespace LSCM::Details {

/// Values, and derivatives by tau, of the 2N + 1 shapes at one place: first the N + 1 of a differentiated
/// unknown, then the N of an algebraic one.
struct ShapeValues {
  std::vector<double> value;
  std::vector<double> slope;
};

/// What the columns of an interval's block stand for: each is one shape of one unknown.
struct Columns {
  std::vector<int> unknown;
  std::vector<int> shape;
  std::function<ShapeValues(Extended tau)> at;

  int count() const { return length(unknown); }
};

/// The columns of a Space.
Columns endValueColumns(const Space& space);

/// The coordinates of Hanke and März, unknown by unknown. A differentiated unknown is
/// h (c_0 + the sum of c_(l+1) (integral of p_l)), an algebraic one the sum of c_l p_l.
class BasisCoordinates {
 public:
  BasisCoordinates(std::shared_ptr<const Space> space, Basis basis);

  /// The shapes leave out the factor h.
  const Columns& columns() const { return columns_; }
  int firstColumn(int unknown) const { return first_[unknown]; }

  /// c holds one interval's coordinates after another.
  void toFunction(const double* c, Piecewise& x) const;
  void fromFunction(const Piecewise& x, Range range, double* c) const;

 private:
  std::shared_ptr<const Space> space_;
  ExtendedMatrix toLegendre_;
  Columns columns_;
  std::vector<int> first_;
};

}  // namespace LSCM::Details
