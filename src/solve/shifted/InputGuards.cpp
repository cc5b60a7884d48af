#include "solve/shifted/InputGuards.hpp"

#include <algorithm>
#include <cmath>

#include "solve/estimate/Defects.hpp"

namespace LSCM::Details {
namespace {

/// A residual rounds by less than so many units in the last place of its terms.
constexpr double inputRoundingUnits = 64;
/// The residual of a smooth step stays within a few times its values at the nodes.
constexpr double clearMiss = 30;
constexpr double guardAccuracy = 0.1;
/// A jump counts against the unknowns, plus this fraction of their floors.
constexpr double jumpFloor = 1e-3;
/// The parts into which each level divides the window around a jump, and the levels that reach neighbouring
/// numbers.
constexpr int jumpParts = 7;
constexpr int jumpLevels = 26;

/// Without matrices the terms are only estimated, so their collapse has to be plainer.
constexpr double plainCollapse = collapse * collapse;

/// The largest residual over its `terms`, in the rows where those have collapsed from the `usual` ones.
double overCollapsed(const Vectors& residual, const Vectors& terms, const Vectors& usual) {
  const Vectors zeros = terms.filled(1, 0);
  const Vectors collapsed = usual.copy().add(-plainCollapse, terms).raise(zeros);
  return residual.copy().fillOutside(collapsed, zeros).largest(terms);
}

/// As FaintDefects: the first of the places at which a defect stands for more than the tolerance, though it
/// looks small beside the Jacobians.
std::optional<double> findFaint(SparseContext& context, const Piece& x, const StepJacobian& jacobian,
                                const std::vector<double>& places, double tolerance) {
  const Vectors sizes = x.sizes(context);
  const Vectors rates = sizes.copy().scale(1 / x.width());
  const Vectors values = sizes.random(1, 1).multiply(sizes);
  const Vectors slopes = sizes.random(1, 2).multiply(rates).multiply(context.differentiated());
  const Vectors expected = sizes.filled(1, 0);
  for (const auto& sample : jacobian.samples()) expected.raise(sample->apply(values, slopes).envelope());
  for (const double place : places) {
    // One difference costs less than the derivatives, and most often shows that they hold here.
    const Vectors residual = x.residualAt(context, {place});
    const Vectors moved =
        context.residual(x.timesAt({place}), x.origin, x.valuesAt({place}).add(faintStep, values),
                         x.slopesAt({place}).add(faintStep, slopes));
    if (overCollapsed(residual, moved.add(-1, residual).envelope().scale(1 / faintStep), expected) <=
        tolerance)
      continue;
    const std::shared_ptr<const Pencil> own = x.pencilAt(context, place, sizes);
    if (!own) continue;
    const Vectors usual = sizes.filled(1, 0);
    for (const auto& sample : jacobian.samples()) usual.raise(sample->terms(sizes, rates));
    const double error = overCollapsed(residual, own->terms(sizes, rates), usual);
    if (error > tolerance + defectNoise && std::isfinite(error)) return x.begin + place * x.width();
  }
  return std::nullopt;
}

}  // namespace

PulseGrid::PulseGrid(double begin, double span)
    : first(begin + gridShift * span / gridPoints), spacing(span / gridPoints) {}

std::optional<double> findPulse(SparseContext& context, const Piece& x, const StepJacobian& jacobian,
                                ShiftedSystems& shifted, const std::vector<double>& nodes,
                                const Vectors& defect, const PulseGrid& grid, double tolerance) {
  const Pencil& pencil = *jacobian.centre();
  std::vector<double> places{0};
  // The nodes of a short step are as close as the grid.
  if (x.width() >= x.degree() * grid.spacing) {
    for (double i = std::ceil((x.begin - grid.first) / grid.spacing); grid.first + i * grid.spacing < x.end;
         ++i)
      places.push_back(x.placeOf(grid.first + i * grid.spacing));
  }
  // In a row with a derivative, that alone counts: stiff terms cancel where a pulse is smooth in space.
  const Vectors sizes = x.sizes(context);
  const Vectors slopes = pencil.terms({}, sizes).scale(1 / x.width());
  const Vectors values = pencil.terms(sizes, {});
  const Vectors explained =
      defect.envelope().add(inputRoundingUnits * epsilon, values.copy().add(x.degree() * x.degree(), slopes));
  const Vectors allowed = slopes.copy().fillOutside(slopes, values).scale(tolerance).add(1, explained);
  std::pair worstInside(clearMiss, 0.0);
  for (int first = 0; first < length(places); first += length(nodes)) {
    const std::vector<double> some(places.begin() + first,
                                   places.begin() + std::min(first + length(nodes), length(places)));
    const Vectors miss = x.residualAt(context, some).addMixed(defect, scaled(lagrange(nodes, some), -1));
    std::vector<double> excess = miss.largestByColumn(allowed);
    // What is small in its own row may still drive another unknown, or be differentiated.
    const std::vector<double> unexplained = miss.largestByColumn(explained);
    if (*std::max_element(unexplained.begin(), unexplained.end()) > clearMiss &&
        shifted.solve(miss, guardAccuracy)) {
      const std::vector<double> effects = miss.largestByColumn(sizes);
      for (int i = 0; i < length(some); ++i)
        excess[i] = std::max(excess[i], unexplained[i] > clearMiss ? effects[i] / tolerance : 0);
    }
    for (int i = 0; i < length(some); ++i) {
      if (excess[i] > 1 && std::isfinite(excess[i])) return x.begin + some[i] * x.width();
      if (some[i] > 0) worstInside = std::max(worstInside, {unexplained[i], some[i]});
    }
  }
  places = {0, 1};
  if (worstInside.second > 0) places.push_back(worstInside.second);
  return findFaint(context, x, jacobian, places, tolerance);
}

std::optional<double> findJump(SparseContext& context, const Piece& x, const Pencil& pencil) {
  const Vectors sizes = x.origin.envelope().add(jumpFloor, context.floors());
  const Vectors rows = pencil.terms(sizes, sizes.copy().scale(1 / x.width()));
  const Vectors rest = sizes.filled(jumpParts + 1, 0);
  Matrix secondDifferences(jumpParts + 1, jumpParts - 1);
  for (int k = 0; k + 1 < jumpParts; ++k) {
    secondDifferences(k, k) = secondDifferences(k + 2, k) = 1;
    secondDifferences(k + 1, k) = -2;
  }
  double low = x.timesAt({0})[0];
  double high = x.timesAt({1})[0];
  double height = 0;
  std::vector<double> t(jumpParts + 1);
  for (int level = 0; level < jumpLevels && std::nextafter(low, high) < high; ++level) {
    for (int i = 0; i <= jumpParts; ++i) t[i] = i == jumpParts ? high : low + (high - low) * i / jumpParts;
    const std::vector<double> bends =
        context.residual(t, x.origin, rest, rest).mixed(secondDifferences).largestByColumn(rows);
    // A jump bends the values at both ends of its part. At the edge of the window only one end shows that.
    double highest = 0;
    for (int i = 0; i < jumpParts; ++i) {
      const double score = i == 0               ? bends[0] - bends[1]
                           : i + 1 == jumpParts ? bends[i - 1] - bends[i - 2]
                                                : std::min(bends[i - 1], bends[i]);
      if (score > highest) std::tie(highest, low, high) = std::tuple(score, t[i], t[i + 1]);
    }
    if (!(highest > std::max(keptHeight * height, leastJump)) || std::isinf(highest)) return std::nullopt;
    height = highest;
  }
  return height > 0 ? std::optional(high) : std::nullopt;
}

}  // namespace LSCM::Details
