#include "solve/shifted/Piece.hpp"

#include <algorithm>
#include <cmath>

#include "polynomial/Legendre.hpp"

namespace LSCM::Details {

Piece Piece::constant(double begin, double end, int degree, const Vectors& origin, const Vectors& start) {
  return {begin, end, origin, origin.unset(degree + 1).assign(start)};
}

std::vector<double> Piece::timesAt(const std::vector<double>& places) const {
  const double first = std::nextafter(begin, end);
  const double last = std::max(first, std::nextafter(end, begin));
  std::vector<double> times(places.size());
  for (int i = 0; i < length(places); ++i) times[i] = std::clamp(begin + places[i] * width(), first, last);
  return times;
}

Vectors Piece::slopesAt(const std::vector<double>& places) const {
  return z.mixed(scaled(tableau().slopesAt(places), 1 / width()));
}

Piece Piece::raised(int toDegree) const {
  return {begin, end, origin, valuesAt(Tableau::of(toDegree).points())};
}

Vectors Piece::residualAt(SparseContext& context, const std::vector<double>& places) const {
  return context.residual(timesAt(places), origin, places == tableau().nodes() ? stages() : valuesAt(places),
                          slopesAt(places));
}

std::shared_ptr<const Pencil> Piece::pencilAt(SparseContext& context, double place,
                                              const Vectors& sizes) const {
  return context.linearise(timesAt({place})[0], stateAt(place), slopesAt({place}), sizes);
}

void Piece::close(const SparseContext& context) const {
  z.column(0).fillOutside(context.differentiated(), stages().mixed(tableau().interpolationAt({0})));
}

void Piece::predictFrom(const SparseContext& context, const Piece& before) const {
  const int most = before.degree();
  const Vectors coefficients = before.z.mixed(before.tableau().legendre());
  const std::vector<double> sizes =
      coefficients.copy().multiply(context.differentiated()).largestByColumn(before.sizes(context));
  // Beyond the step the terms are those of an asymptotic series, which is best cut at its smallest. Two
  // terms are taken together, since every other one may vanish by symmetry.
  const std::vector<Extended> growth = legendreValues(before.placeOf(end), most);
  const auto term = [&](int l) { return sizes[l] * growth[l] + sizes[l - 1] * growth[l - 1]; };
  int kept = most;
  for (int l = most - 1; l >= 2; --l) kept = term(l) < term(kept) ? l : kept;

  Matrix rise(most + 1, degree());
  for (int i = 0; i < degree(); ++i) {
    const std::vector<Extended> p =
        legendreValues(before.placeOf(begin + tableau().nodes()[i] * width()), most);
    for (int l = 1; l <= kept; ++l) rise(l, i) = static_cast<double>(p[l] - 1);
  }
  stages().addMixed(coefficients, rise);
  close(context);
}

}  // namespace LSCM::Details
