#include "solve/shifted/PencilAnalysis.hpp"

#include <algorithm>
#include <cmath>

namespace LSCM::Details {
namespace {

/// The shift exceeds the bound on the eigenvalues by this factor. For the determinant, in which their effects
/// add up, it also exceeds it by so many times their number.
constexpr double leastMargin = 1e4;
constexpr double marginPerUnknown = 10;
/// The ratio of two shifts that are compared, and how many pairs are tried.
constexpr double shiftRatio = 16;
constexpr int mostPairs = 4;
/// An exponent is read as the nearest integer if it is this close.
constexpr double wholeness = 0.15;
/// Random right-hand sides: a component is hardly ever small by chance for all of them.
constexpr int probes = 3;
/// Components below this fraction of the largest may be the rounding errors of the others.
constexpr double significance = 1e-6;
constexpr double analysisAccuracy = 1e-8;

/// 1 for the entries that are not zero.
Vectors maskOf(const Vectors& v) { return v.copy().divide(v); }

std::optional<int> whole(double exponent) {
  if (!(std::abs(exponent - std::round(exponent)) < wholeness)) return std::nullopt;
  return static_cast<int>(std::lround(exponent));
}

/// The least of a bound in the norm of the sizes, and in the plain one. Either may be spoilt by units.
template <class Bound>
double inBetterNorm(const Vectors& sizes, const Bound& bound) {
  return std::min(bound(sizes), bound(sizes.filled(1, 1)));
}

/// Of the eigenvalues among the differentiated unknowns: the largest ratio of a row of B to that of E.
double rateBound(const SparseContext& context, const Pencil& pencil, const Vectors& sizes) {
  return inBetterNorm(sizes, [&](const Vectors& weights) {
    const Vectors slopes = pencil.terms({}, weights);
    return pencil.terms(weights.copy().multiply(context.differentiated()), {})
        .multiply(maskOf(slopes))
        .largest(slopes);
  });
}

/// Gershgorin's, per row of a diagonal E. Diffusion drops out of it.
Vectors growthOfRows(const SparseContext& context, const Pencil& pencil, const Vectors& weights) {
  const auto diagonals = pencil.diagonals();
  if (!diagonals) return weights.filled(1, 0);
  const auto& [b, e] = *diagonals;
  const Vectors row = pencil.terms(weights.copy().multiply(context.differentiated()), {});
  row.multiply(maskOf(e)).divide(weights).add(-1, b.envelope()).divide(e.envelope());
  return row.add(-1, b.copy().divide(e)).raise(row.filled(1, 0));
}

double growthBound(const SparseContext& context, const Pencil& pencil, const Vectors& sizes) {
  return inBetterNorm(
      sizes, [&](const Vectors& weights) { return growthOfRows(context, pencil, weights).largest(); });
}

struct Response {
  Vectors envelope;
  std::optional<Determinant> determinant;
};

/// Whether it is that of an ordinary differential equation with a diagonal E.
bool isExplicit(const SparseContext& context, const Pencil& pencil) {
  const auto diagonals = pencil.diagonals();
  return diagonals && context.countOf(maskOf(diagonals->second)) == context.floors().share().total();
}

}  // namespace

bool mayTurn(const SparseContext& context, const Pencil& pencil, const Vectors& sizes) {
  return context.countOf(maskOf(pencil.terms({}, sizes))) < context.countOf(context.differentiated());
}

Vectors mayGrow(const SparseContext& context, const Pencil& pencil, const Vectors& sizes, double span) {
  const Vectors rates = growthOfRows(context, pencil, sizes).shift(-1 / span);
  const Vectors mask = maskOf(rates.raise(rates.filled(1, 0)));
  const auto diagonals = pencil.diagonals();
  return mask.fillOutside(diagonals ? diagonals->second : mask, context.differentiated());
}

PencilStructure analysePencil(SparseContext& context, ShiftedSystems& shifted,
                              const std::shared_ptr<const Pencil>& pencil, const Vectors& sizes,
                              double span) {
  const int total = sizes.share().total();
  PencilStructure structure;
  structure.growth = growthBound(context, *pencil, sizes);
  if (isExplicit(context, *pencil)) {
    structure.index = 0;
    structure.freedom = total;
    return structure;
  }
  structure.mayTurn = mayTurn(context, *pencil, sizes);

  const double rate = std::max(1 / span, rateBound(context, *pencil, sizes));
  const Vectors right = sizes.random(probes, 0).multiply(pencil->terms(sizes, sizes.copy().scale(rate)));
  const auto respond = [&](double shift) -> std::optional<Response> {
    const Vectors x =
        shifted.factor(pencil, shift) ? shifted.solve(right.copy(), analysisAccuracy) : Vectors();
    if (!x) return std::nullopt;
    return Response{x.envelope().divide(sizes), shifted.determinant()};
  };
  double shift = rate * std::max(leastMargin, marginPerUnknown * total);
  std::optional<Response> lower = respond(shift);
  // Singular equations leave W singular at every shift. This one is no eigenvalue, but by chance.
  constexpr double oddFactor = 1.3719;
  if (!lower) structure.regular = shifted.factor(pencil, oddFactor * rate);
  for (int pair = 0; lower && pair < mostPairs; ++pair, shift *= shiftRatio) {
    const std::optional<Response> upper = respond(shiftRatio * shift);
    if (!upper) break;
    const Vectors& before = lower->envelope;
    const double ratio = upper->envelope.largest(before.copy().shift(significance * before.largest()));
    const std::optional<int> exponent = whole(std::log(ratio) / std::log(shiftRatio));
    const std::optional<int> degree =
        upper->determinant
            ? whole((upper->determinant->logarithm - lower->determinant->logarithm) / std::log(shiftRatio))
            : std::nullopt;
    lower = upper;
    if (!exponent || (upper->determinant && !degree)) continue;
    structure.index = *exponent + 1;
    structure.freedom = degree;
    structure.shift = shift;
    structure.sign = upper->determinant ? upper->determinant->sign : 0;
    break;
  }
  if (!structure.freedom && structure.index == 0) structure.freedom = total;
  return structure;
}

}  // namespace LSCM::Details
