#include "solve/estimate/Indicators.hpp"

#include <cmath>

#include "solve/estimate/Defects.hpp"
#include "solve/setup/Arithmetic.hpp"

namespace LSCM::Details {
namespace {

/// Keeps the floor positive where all terms vanish.
constexpr double leastFloor = 1e-200;

/// A condition's residual belongs to the intervals that it reads, and a prior's to the only one.
std::vector<double> conditionSquares(const Collocation& collocation, const Residual& residual) {
  const Range range = collocation.tiling().range;
  std::vector<double> squares(range.count);
  for (int row = 0; row < length(residual.conditions); ++row) {
    const double square = residual.conditions[row] * residual.conditions[row];
    if (collocation.prior() != nullptr) {
      squares[0] += square;
      continue;
    }
    for (const Reading& reading : collocation.problem().conditions[row].readings) {
      if (const int i = collocation.mesh().find(reading.time); range.holds(i))
        squares[i - range.first] += square;
    }
  }
  return squares;
}

}  // namespace

double tailOn(const Space& space, const double* c, int index, const std::vector<double>& floors) {
  double tail = 0;
  for (int j = 0; j < space.unknowns(); ++j) {
    const double own = tailOf(space.degree(), index, [&](int l) { return space.term(c, j, l); });
    tail = worst(tail, own / (space.leastMagnitude(c, j) + floors[j]));
  }
  return tail;
}

std::vector<LocalError> localErrors(Discretisation& discretisation, const Piecewise& x, int index,
                                    Precision precision, const std::vector<double>& atStart) {
  if (!discretisation.collocation().weighting().automatic || discretisation.collocation().hasOutgrown(x))
    discretisation.reweigh(x);
  discretisation.evaluate(x, precision);
  const Collocation& collocation = discretisation.collocation();
  const Residual& residual = discretisation.residual();
  const Range range = collocation.tiling().range;
  const std::vector<double> squares = conditionSquares(collocation, residual);

  std::vector<LocalError> errors(range.count);
  const auto measure = [&](int /*worker*/, int begin, int end) {
    DefectProbe probe(collocation, residual);
    std::vector<double> before = begin == 0 ? atStart : std::vector<double>();
    for (int i = range.first + begin; i < range.first + end; ++i) {
      const DefectProbe::Result unseen = probe(x, i);
      if (i > range.first || before.empty()) {
        before.resize(x.space().unknowns());
        x.evaluate<double>(std::max(i - 1, range.first), i > range.first ? 1 : 0, before.data(), nullptr);
      }
      const double defect = crossesPole(collocation, x, i, before) ? 1 : unseen.error;
      errors[i - range.first] = {tailOn(x.space(), x.on(i), index, collocation.weighting().floors),
                                 std::max(std::sqrt(squares[i - range.first] + unseen.squares), defect),
                                 unitOf(precision) * unseen.terms + leastFloor};
    }
  };
  collocation.team().together(
      [&] { collocation.modelThreads().split(range.count, DefectProbe::grain, measure); });
  return errors;
}

std::vector<double> spectrumOf(const Space& space, const double* c, const std::vector<double>& floors) {
  std::vector<double> spectrum(space.degree());
  for (int j = 0; j < space.unknowns(); ++j) {
    const double size = space.leastMagnitude(c, j) + floors[j];
    for (int l = 0; l < space.degree(); ++l) spectrum[l] = worst(spectrum[l], space.term(c, j, l) / size);
  }
  return spectrum;
}

}  // namespace LSCM::Details
