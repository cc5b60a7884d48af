#include "solve/verify/Audit.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"
#include "problem/Tangent.hpp"

namespace LSCM::Details {
namespace {

/// The true error can be this many times its estimate.
constexpr double estimateMargin = 3;
/// A polynomial is near its extremes at so many points per degree.
constexpr int samplesPerDegree = 2;
/// Equations cost more, and are smooth if they hold: they take every so-manieth point.
constexpr int equationStride = 3;
constexpr int timeDigits = 4;

}  // namespace

Audit::Audit(const Context& context)
    : context_(context),
      floors_(context.toleranceFloors()),
      records_(context.problem.bounds.size() + context.problem.surplus.size()) {}

void Audit::forget() {
  for (std::vector<Record>& own : records_) own.clear();
}

void Audit::note(int item, double t, double miss) {
  std::vector<Record>& own = records_[item];
  if (miss > (own.empty() ? context_.options.relativeTolerance : 2 * own.back().miss))
    own.push_back({t, miss});
}

void Audit::see(const Piecewise& x) {
  const ProblemData& problem = context_.problem;
  const int m = problem.size();
  const int degree = x.space().degree();
  const int samples = samplesPerDegree * degree + 1;
  std::vector<double> values(m);
  std::vector<double> slopes(m);
  std::vector<double> sizes(m);
  for (int i = x.range().first; i < x.range().end(); ++i) {
    for (int j = 0; j < m; ++j) sizes[j] = x.space().magnitude(x.on(i), j) + floors_[j];
    for (int k = 0; k < samples; ++k) {
      const double tau = (1 - std::cos(static_cast<double>(pi) * (k + 0.5) / samples)) / 2;
      const double t = x.mesh().points[i] + tau * x.mesh().width(i);
      x.evaluate(i, tau, values.data(), slopes.data());
      int item = 0;
      for (const auto& [j, low, high] : problem.bounds)
        note(item++, t, std::max(low - values[j], values[j] - high) / sizes[j]);
      if (k % equationStride != 0) continue;
      clampTo(problem.bounds, values.data());
      for (const Equations& equation : problem.surplus) {
        const std::optional<Tangent> at = tangentAt(*equation.model, 1, t, values, slopes);
        // Markov's inequality bounds the derivative of the error.
        double terms = 0;
        for (int j = 0; at && j < m; ++j)
          terms += (std::abs(at->byValue(j, 0)) +
                    std::abs(at->bySlope(j, 0)) * degree * degree / x.mesh().width(i)) *
                   sizes[j];
        note(item++, t, !at || std::isnan(at->f[0]) ? infinity : std::abs(at->f[0]) / terms);
      }
    }
  }
}

std::optional<Verdict> Audit::verdict(double error, double until) const {
  const ProblemData& problem = context_.problem;
  const double allowed = context_.options.relativeTolerance + estimateMargin * error;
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
  const std::string time = rounded(-*earliest, timeDigits);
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
