#include "solve/setup/Floors.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "problem/Tangent.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A floor keeps the tolerance this many roundings above the terms that make up its unknown.
constexpr double noiseRoundings = 1e3;
/// Below this fraction of the tolerance's floor, a size may be the rounding error of terms that no derivative
/// shows, as in sin(t)^2 + cos(t)^2 - 1.
constexpr double vanishing = 1e-14;
/// A whole mesh is sampled at so many times that are even in its intervals, and so many that are even in t.
constexpr int samplesOfEachKind = 5;
/// Off the middle, where a symmetric solution may be special.
constexpr double innerPlace = 0.47;

class Sizes {
 public:
  Sizes(const Context& context, const Piecewise& x, Values peaks)
      : context_(context),
        x_(x),
        m_(context.problem.size()),
        peaks_(std::move(peaks)),
        implied_(m_),
        natural_(m_) {
    peaks_.resize(m_);
    for (int i = x.range().first; i < x.range().end(); ++i)
      for (int j = 0; j < m_; ++j) peaks_[j] = std::max(peaks_[j], x.space().magnitude(x.on(i), j));
    context.team.max(peaks_);
  }

  const Values& peaks() const { return peaks_; }

  /// Collective: an unknown that is zero throughout gets the size at which it could meet a condition.
  void readConditions() try {
    if (std::find(peaks_.begin(), peaks_.end(), 0.0) == peaks_.end()) return;
    const ProblemData& problem = context_.problem;
    ConditionRows rows(problem.conditions, context_.team);
    rows.read(x_);
    for (int row = 0; row < rows.count(); ++row) {
      const std::vector<Reading>& readings = problem.conditions[row].readings;
      for (int i = 0; i < length(readings); ++i) {
        const int j = readings[i].unknown;
        const double size = std::abs(rows.misfit(row) / rows.gradient(row, i)) *
                            (readings[i].derivative ? problem.span() : 1);
        if (peaks_[j] == 0 && std::isfinite(size)) implied_[j] = std::max(implied_[j], size);
      }
    }
  } catch (const std::domain_error&) {
    // The solve reports a condition that is not finite.
  }

  void sample(int interval, double tau) {
    if (!x_.range().holds(interval)) return;
    Values values(m_);
    Values slopes(m_);
    x_.evaluate(interval, tau, values.data(), slopes.data());
    const double width = x_.mesh().width(interval);
    const std::optional<Tangent> tangent =
        tangentAt(*context_.problem.model, m_, x_.mesh().points[interval] + tau * width, values, slopes);
    if (!tangent || !tangent->isFinite()) return;
    Sample sample{implied_, {}};
    for (int j = 0; j < m_; ++j) sample.magnitudes[j] += x_.space().magnitude(x_.on(interval), j);
    // Above index 1 the terms of an unknown are derivatives, which are larger over a shorter time.
    if (length(context_.problem.differentiated) < m_) effectsOver(width, *tangent, sample.magnitudes);
    sample.effects = effectsOver(context_.problem.span(), *tangent, sample.magnitudes);
    if (!sample.effects.empty()) samples_.push_back(std::move(sample));
  }

  /// Collective.
  Values floors(Aim aim) {
    const Values given = context_.toleranceFloors();
    const bool searches = aim == Aim::Search;
    const double factor = searches ? 1 : floorSlack;
    context_.team.max(natural_);
    Values floors(m_);
    for (int j = 0; j < m_; ++j) {
      const double size = std::max({peaks_[j], implied_[j], natural_[j]});
      floors[j] = size <= (searches ? 0 : vanishing * given[j]) ? infinity : factor * size;
      if (!searches) floors[j] = std::min(floors[j], given[j]);
    }
    // Per unknown, its largest effect on another, relative to that one's size.
    Values effects(m_);
    for (const Sample& sample : samples_) {
      for (int j = 0; j < m_; ++j)
        for (int i = 0; i < m_; ++i)
          if (i != j)
            effects[j] = std::max(effects[j], sample.effects(i, j) / (sample.magnitudes[i] + floors[i]));
    }
    context_.team.max(effects);
    const double noise = noiseRoundings * epsilon /
                         (searches ? Options::defaultTolerance : context_.options.relativeTolerance);
    for (int j = 0; j < m_; ++j) {
      floors[j] = std::min(floors[j], std::max(factor / effects[j], noise * natural_[j]));
      if (!std::isnormal(floors[j])) floors[j] = given[j];
    }
    return floors;
  }

 private:
  struct Sample {
    Values magnitudes;
    Matrix effects;
  };

  /// C for this length of time, or nothing if W is singular. It raises the natural sizes.
  Matrix effectsOver(double time, const Tangent& tangent, const Values& magnitudes) {
    Matrix w(m_, m_);
    Matrix absolute(m_, m_);
    Values terms(m_);
    for (int e = 0; e < m_; ++e) {
      // The pivots suit rows that are scaled by their terms.
      double size = 0;
      terms[e] = std::abs(tangent.f[e]);
      for (int j = 0; j < m_; ++j) {
        w(e, j) = tangent.byValue(j, e) + tangent.bySlope(j, e) / time;
        absolute(e, j) = std::abs(tangent.byValue(j, e)) + std::abs(tangent.bySlope(j, e)) / time;
        terms[e] += absolute(e, j) * magnitudes[j];
        size += absolute(e, j) * peaks_[j];
      }
      size += terms[e];
      if (!std::isnormal(size)) continue;
      terms[e] /= size;
      for (int j = 0; j < m_; ++j) {
        w(e, j) /= size;
        absolute(e, j) /= size;
      }
    }
    w = inverse(w);
    Values natural(m_);
    for (int e = 0; e < m_; ++e)
      for (int i = 0; i < m_; ++i) natural[i] += (w(i, e) = std::abs(w(i, e))) * terms[e];
    if (!std::all_of(natural.begin(), natural.end(), [](double size) { return std::isfinite(size); }))
      return {};
    for (int i = 0; i < m_; ++i) natural_[i] = std::max(natural_[i], natural[i]);
    return w * absolute;
  }

  const Context& context_;
  const Piecewise& x_;
  int m_;
  Values peaks_;
  Values implied_;  ///< by the conditions
  Values natural_;  ///< the size of the terms that make up each unknown
  std::vector<Sample> samples_;
};

}  // namespace

Values floorsAlong(const Context& context, const Piecewise& x, Aim aim) {
  if (context.problem.large) return context.toleranceFloors();
  Sizes sizes(context, x, {});
  sizes.readConditions();
  const Mesh& mesh = x.mesh();
  context.team.together([&] {
    for (int k = 0; k < samplesOfEachKind; ++k) {
      const double place = (k + innerPlace) / samplesOfEachKind * mesh.intervals();
      sizes.sample(static_cast<int>(place), place - std::floor(place));
      const double t = mesh.begin() + (k + innerPlace / 2) / samplesOfEachKind * (mesh.end() - mesh.begin());
      sizes.sample(mesh.find(t), static_cast<double>(mesh.place(mesh.find(t), t)));
    }
  });
  return sizes.floors(aim);
}

Values floorsOfStep(const Context& context, const Piecewise& x, Aim aim, Values& peaks) {
  if (context.problem.large) return context.toleranceFloors();
  Sizes sizes(context, x, peaks);
  if (aim == Aim::Search) sizes.readConditions();
  sizes.sample(0, innerPlace);
  peaks = sizes.peaks();
  return sizes.floors(aim);
}

double quickestTime(const Context& context, const TimeFunction& guess) {
  const ProblemData& problem = context.problem;
  const int m = problem.size();
  const Values floors = context.floors();
  Values x(m);
  guess(problem.begin, x.data());
  const std::optional<Tangent> at = tangentAt(*problem.model, m, problem.begin, x, Values(m));
  double quickest = infinity;
  for (int e = 0; at && e < m; ++e) {
    double change = 0;
    double rate = std::abs(at->f[e]);
    for (int j = 0; j < m; ++j) {
      change += std::abs(at->bySlope(j, e)) * (std::abs(x[j]) + floors[j]);
      rate += std::abs(at->byValue(j, e)) * (std::abs(x[j]) + floors[j]);
    }
    if (std::isnormal(change / rate)) quickest = std::min(quickest, change / rate);
  }
  return quickest;
}

double floorChange(const Context& context, const Piecewise& x, const Values& a, const Values& b) {
  double change = 1;
  for (int i = x.range().first; i < x.range().end(); ++i) {
    for (int j = 0; j < length(a); ++j) {
      const double magnitude = x.space().magnitude(x.on(i), j);
      change = std::max(change, (magnitude + std::max(a[j], b[j])) / (magnitude + std::min(a[j], b[j])));
    }
  }
  return context.team.max(change);
}

}  // namespace LSCM::Details
