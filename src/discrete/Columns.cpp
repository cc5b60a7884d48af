#include "discrete/Columns.hpp"

#include <numeric>

#include "polynomial/Legendre.hpp"

namespace LSCM::Details {
namespace {

std::vector<Extended> slopesOf(const std::vector<Extended>& values, int count) {
  std::vector<Extended> slopes(count);
  legendreSlopes(values.data(), count, slopes.data());
  return slopes;
}

}  // namespace

Columns endValueColumns(const Space& space) {
  const int degree = space.degree();
  Columns columns{std::vector<int>(space.columns()), std::vector<int>(space.columns()), nullptr};
  const auto assign = [&columns](int column, int unknown, int shape) {
    columns.unknown[column] = unknown;
    columns.shape[column] = shape;
  };
  for (int j = 0; j < space.unknowns(); ++j) {
    const bool differentiated = space.isDifferentiated(j);
    for (int l = space.lowest(j); l < degree; ++l)
      assign(space.column(j, l), j, differentiated ? l : degree + 1 + l);
    if (!differentiated) continue;
    assign(space.left(j), j, 0);
    assign(space.right(j), j, degree);
  }
  columns.at = [degree](Extended tau) {
    const std::vector<Extended> p = legendreValues(tau, degree);
    const std::vector<Extended> slopes = slopesOf(p, degree);
    ShapeValues shapes{std::vector<double>(2 * degree + 1), std::vector<double>(2 * degree + 1)};
    for (int l = 0; l < degree; ++l) {
      shapes.value[l] = static_cast<double>(l == 0 ? 1 - tau : legendreIntegral(p.data(), l));
      shapes.slope[l] = l == 0 ? -1 : static_cast<double>(p[l]);
      shapes.value[degree + 1 + l] = static_cast<double>(p[l]);
      shapes.slope[degree + 1 + l] = static_cast<double>(slopes[l]);
    }
    shapes.value[degree] = static_cast<double>(tau);
    shapes.slope[degree] = 1;
    return shapes;
  };
  return columns;
}

BasisCoordinates::BasisCoordinates(std::shared_ptr<const Space> space, Basis basis)
    : space_(std::move(space)), toLegendre_(basis.toLegendre()) {
  const int degree = space_->degree();
  for (int j = 0; j < space_->unknowns(); ++j) {
    first_.push_back(columns_.count());
    const bool differentiated = space_->isDifferentiated(j);
    for (int l = 0; l < degree + (differentiated ? 1 : 0); ++l) {
      columns_.unknown.push_back(j);
      columns_.shape.push_back(differentiated ? l : degree + 1 + l);
    }
  }
  columns_.at = [degree, basis = std::move(basis)](Extended place) {
    const auto tau = static_cast<double>(place);
    ShapeValues shapes{std::vector<double>(2 * degree + 1), std::vector<double>(2 * degree + 1)};
    const std::vector<Extended> slopes = slopesOf(legendreValues(place, degree), degree);
    shapes.value[0] = 1;
    for (int l = 0; l < degree; ++l) {
      shapes.value[l + 1] = basis.integral(l, tau);
      shapes.slope[l + 1] = shapes.value[degree + 1 + l] = basis.value(l, tau);
      shapes.slope[degree + 1 + l] = static_cast<double>(
          std::inner_product(slopes.begin(), slopes.end(), &basis.toLegendre()(0, l), Extended(0)));
    }
    return shapes;
  };
}

void BasisCoordinates::toFunction(const double* c, Piecewise& x) const {
  const Space& space = *space_;
  for (int i = x.range().first; i < x.range().end(); ++i, c += space.columns()) {
    for (int j = 0; j < space.unknowns(); ++j) {
      const int skipped = space.lowest(j);
      const Extended scale = skipped == 1 ? x.mesh().width<Extended>(i) : 1;
      const double* const own = c + first_[j];
      for (int l = 0; l < space.degree(); ++l) {
        Extended sum = 0;
        for (int s = 0; s < space.degree(); ++s) sum += toLegendre_(l, s) * own[skipped + s];
        if (l >= skipped) {
          x.set(i, space.column(j, l), scale * sum);
        } else {
          x.set(i, space.left(j), scale * own[0]);
          x.set(i, space.right(j), scale * (own[0] + sum));
        }
      }
    }
  }
}

void BasisCoordinates::fromFunction(const Piecewise& x, Range range, double* c) const {
  const Space& space = *space_;
  const ExtendedMatrix fromLegendre = inverse(toLegendre_);
  std::vector<Extended> legendre(space.degree());
  for (int i = range.first; i < range.end(); ++i, c += space.columns()) {
    const auto coefficient = [&x, i](int column) { return x.coefficient<Extended>(i, column); };
    for (int j = 0; j < space.unknowns(); ++j) {
      const int skipped = space.lowest(j);
      const Extended scale = skipped == 1 ? x.mesh().width<Extended>(i) : 1;
      for (int l = skipped; l < space.degree(); ++l) legendre[l] = coefficient(space.column(j, l));
      if (skipped == 1) {
        legendre[0] = coefficient(space.right(j)) - coefficient(space.left(j));
        c[first_[j]] = static_cast<double>(coefficient(space.left(j)) / scale);
      }
      for (int s = 0; s < space.degree(); ++s) {
        Extended sum = 0;
        for (int l = 0; l < space.degree(); ++l) sum += fromLegendre(s, l) * legendre[l];
        c[first_[j] + skipped + s] = static_cast<double>(sum / scale);
      }
    }
  }
}

}  // namespace LSCM::Details
