#include "solve/square/StepSeries.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "solve/estimate/LocalError.hpp"

namespace LSCM::Details {
namespace {

/// Terms that keep this fraction over three degrees come from a kink, a pole or a layer that the step does
/// not resolve. The error may then be so many times as large.
constexpr double roughDecay = 0.2;
constexpr double roughMargin = 100;

}  // namespace

StepSeries::StepSeries(const Space& space, const RadauRule& rule)
    : space_(space),
      rule_(rule),
      terms_(static_cast<std::size_t>(space.unknowns()) * rule.width),
      other_(terms_),
      basis_(rule.width, rule.width) {}

void StepSeries::fit(const RadauRule& rule, const double* gains, const double* start) {
  const std::size_t n = rule.width;
  mix(rule.continuous, gains, space_.unknowns(), terms_.data());
  for (int j = 0; j < space_.unknowns(); ++j) {
    if (!space_.isDifferentiated(j)) mix(rule.algebraic, gains + j * n, 1, &terms_[j * n]);
    if (start != nullptr) terms_[j * n] += start[j];
  }
}

double StepSeries::magnitude(int unknown) const {
  const double* const c = row(unknown);
  double even = 0;
  double odd = 0;
  for (int l = 0; l < rule_.width; l += 2) {
    even += std::abs(c[l]);
    odd += std::abs(c[l + 1]);
  }
  return even + odd;
}

double StepSeries::leastMagnitude(int unknown) const {
  const double* const c = row(unknown);
  double even = 0;
  double odd = 0;
  for (int l = 0; l < rule_.width; l += 2) {
    even += c[l];
    odd += c[l + 1];
  }
  return std::max(std::abs(even) + std::abs(odd), std::abs(c[0]));
}

double StepSeries::atStart(int unknown) const {
  const double* const c = row(unknown);
  double sum = 0;
  for (int l = 0; l < rule_.width; l += 2) sum += c[l] - c[l + 1];
  return sum;
}

double StepSeries::tail(int unknown, int index) const {
  const double* const c = row(unknown) + space_.lowest(unknown);
  const double own = tailOf(rule_.stages, index, [c](int l) { return std::abs(c[l]); });
  const auto pairBefore = [c](int l) { return std::max(std::abs(c[l - 1]), std::abs(c[l - 2])); };
  // Above index 1 the noise is as flat.
  const bool isRough = index <= 1 && pairBefore(rule_.stages) > roughDecay * pairBefore(rule_.stages - 3);
  return isRough ? roughMargin * own : own;
}

void StepSeries::evaluate(const double* places, double width, double* x, double* dx) {
  setLegendreValues(places, basis_);
  mix(basis_, terms_.data(), space_.unknowns(), x);
  mix(rule_.derivative, terms_.data(), space_.unknowns(), other_.data(), 1 / width);
  mix(basis_, other_.data(), space_.unknowns(), dx);
}

void StepSeries::append(const double* left, const double* gains, std::vector<double>& coefficients) {
  const std::size_t n = rule_.width;
  coefficients.resize(coefficients.size() + space_.columns());
  double* const out = &coefficients[coefficients.size() - space_.columns()];
  mix(rule_.derivative, terms_.data(), space_.unknowns(), other_.data());
  for (int j = 0; j < space_.unknowns(); ++j) {
    const bool differentiated = space_.isDifferentiated(j);
    const double* const c = differentiated ? &other_[j * n] : row(j);
    for (int l = space_.lowest(j); l < rule_.stages; ++l) out[space_.column(j, l)] = c[l];
    if (!differentiated) continue;
    out[space_.left(j)] = left[j];
    out[space_.right(j)] = left[j] + gains[j * n + n - 1];
  }
}

void StepSeries::extrapolate(double ratio, const std::vector<double>& weights, double* gains) {
  constexpr std::size_t widest = 16;
  const int n = rule_.width;
  mix(rule_.taylor, terms_.data(), space_.unknowns(), other_.data());
  std::array<double, widest> sizes{};
  const double* term = other_.data();
  for (const double weight : weights)
    for (int k = 0; k < n; ++k) sizes[k] += std::abs(*term++) * weight;
  double power = 1;
  for (int k = 0; k < n; ++k, power *= ratio) sizes[k] *= power;
  // One term may be small by chance, so two stand for the rest. An algebraic unknown lacks the last.
  int last = 1;
  for (int k = 2; k + 1 < n; ++k) last = sizes[k] + sizes[k + 1] < sizes[last] + sizes[last + 1] ? k : last;

  double* const powers = basis_.entries.data();
  std::fill(basis_.entries.begin(), basis_.entries.end(), 0.0);
  for (int i = 0; i < n; ++i) powers[n + i] = ratio * rule_.places[i];
  for (int k = 2; k <= last; ++k)
    for (int i = 0; i < n; ++i) powers[k * n + i] = powers[(k - 1) * n + i] * powers[n + i];
  mix(basis_, other_.data(), space_.unknowns(), gains);
}

}  // namespace LSCM::Details
