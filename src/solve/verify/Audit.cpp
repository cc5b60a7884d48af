#include "solve/verify/Audit.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"
#include "problem/Tangent.hpp"
#include "solve/estimate/Defects.hpp"

namespace LSCM::Details {
namespace {

/// The true error can be this many times its estimate.
constexpr double auditMargin = 3;
/// A polynomial is near its extremes at so many points per degree.
constexpr int samplesPerDegree = 4;
constexpr int auditDigits = 4;

}  // namespace

Audit::Audit(const Context& context)
    : context_(context),
      floors_(context.toleranceFloors()),
      records_(context.problem.bounds.size() + context.problem.surplus.size()) {}

void Audit::forget() {
  for (std::vector<Record>& own : records_) own.clear();
}

void Audit::archive(Archive& archive) {
  for (std::vector<Record>& own : records_) archive(own);
}

void Audit::note(int item, double t, double miss) {
  std::vector<Record>& own = records_[item];
  if (miss > (own.empty() ? context_.options.relativeTolerance : 2 * own.back().miss))
    own.push_back({t, miss});
}

void Audit::see(const Piecewise& x) {
  const ProblemData& problem = context_.problem;
  std::vector<double> sizes(problem.size());
  for (int i = x.range().first; i < x.range().end(); ++i) {
    for (int j = 0; j < problem.size(); ++j) sizes[j] = x.space().magnitude(x.on(i), j) + floors_[j];
    seeBounds(x, i, sizes);
    if (!problem.surplus.empty()) seeEquations(x, i, sizes);
  }
}

void Audit::seeBounds(const Piecewise& x, int interval, const std::vector<double>& sizes) {
  const std::vector<Bound>& bounds = context_.problem.bounds;
  const int samples = samplesPerDegree * x.space().degree();
  const auto placeOf = [samples](double k) {
    return (1 - std::cos(static_cast<double>(pi) * k / samples)) / 2;
  };
  Matrix values(length(sizes), samples + 2);
  for (int k = 0; k <= samples && !bounds.empty(); ++k)
    x.evaluate<double>(interval, placeOf(k), &values(0, k), nullptr);
  for (int item = 0; item < length(bounds); ++item) {
    const Bound& bound = bounds[item];
    const auto missAt = [&](int k) {
      return std::max(bound.low - values(bound.unknown, k), values(bound.unknown, k) - bound.high) /
             sizes[bound.unknown];
    };
    const auto record = [&](double k, double miss) {
      note(item, x.mesh().points[interval] + placeOf(k) * x.mesh().width(interval), miss);
    };
    for (int k = 0; k <= samples; ++k) {
      record(k, missAt(k));
      if (k == 0 || k == samples) continue;
      // The polynomial may peak beyond the bound between the samples.
      const double bend = 2 * missAt(k) - missAt(k - 1) - missAt(k + 1);
      if (!(missAt(k) > std::max(missAt(k - 1), missAt(k + 1)) &&
            missAt(k) + bend > context_.options.relativeTolerance))
        continue;
      const double peak = k + (missAt(k + 1) - missAt(k - 1)) / (2 * bend);
      x.evaluate<double>(interval, placeOf(peak), &values(0, samples + 1), nullptr);
      record(peak, missAt(samples + 1));
    }
  }
}

void Audit::seeEquations(const Piecewise& x, int interval, const std::vector<double>& sizes) {
  const ProblemData& problem = context_.problem;
  const int degree = x.space().degree();
  const double width = x.mesh().width(interval);
  // They may hold an input of their own, so they are tried as closely as a pulse is looked for.
  const int samples = std::max(degree, static_cast<int>(std::min(width / problem.span(), 1.0) * gridPoints));
  std::vector<double> values(problem.size());
  std::vector<double> slopes(problem.size());
  for (int k = 0; k < samples; ++k) {
    const double tau = (k + gridShift) / samples;
    const double t = x.mesh().points[interval] + tau * width;
    x.evaluate(interval, tau, values.data(), slopes.data());
    clampTo(problem.bounds, values.data());
    int item = length(problem.bounds);
    for (const Equations& equation : problem.surplus) {
      const std::optional<Tangent> at = tangentAt(*equation.model, 1, t, values, slopes);
      // Markov's inequality bounds the derivative of the error.
      double terms = 0;
      for (int j = 0; at && j < problem.size(); ++j)
        terms +=
            (std::abs(at->byValue(j, 0)) + std::abs(at->bySlope(j, 0)) * degree * degree / width) * sizes[j];
      note(item++, t, !at || std::isnan(at->f[0]) ? infinity : std::abs(at->f[0]) / terms);
    }
  }
}

std::optional<Verdict> Audit::verdict(double error, double until) const {
  const ProblemData& problem = context_.problem;
  const double allowed = context_.options.relativeTolerance + auditMargin * error;
  // Minus the first time of each miss.
  std::vector<double> firsts(records_.size(), -infinity);
  for (std::size_t item = 0; item < records_.size(); ++item) {
    const auto first = std::find_if(records_[item].begin(), records_[item].end(),
                                    [allowed](Record r) { return r.miss > allowed; });
    if (first != records_[item].end() && first->t <= until) firsts[item] = -first->t;
  }
  context_.team.max(firsts);
  const auto earliest = std::max_element(firsts.begin(), firsts.end());
  if (earliest == firsts.end() || *earliest == -infinity) return std::nullopt;
  const std::size_t item = earliest - firsts.begin();
  const std::string time = rounded(-*earliest, auditDigits);
  if (item >= problem.bounds.size()) {
    return Verdict{
        Status::Inconsistent,
        concat("The equation ", problem.surplus[item - problem.bounds.size()].names[0],
               " contradicts the other equations and the conditions: their solution misses it by t = ", time,
               ". Correct it, or leave it out.")};
  }
  const auto& [j, low, high] = problem.bounds[item];
  return Verdict{Status::Inconsistent, concat("The solution has left the bounds [", low, ", ", high, "] of ",
                                              problem.names[j], " by t = ", time,
                                              ". Widen them or end the interval earlier. If another solution "
                                              "stays inside, give a guess near it.")};
}

}  // namespace LSCM::Details
