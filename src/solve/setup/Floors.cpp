#include "solve/setup/Floors.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "base/Finite.hpp"
#include "problem/Tangent.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// A floor keeps the tolerance this many roundings above the terms that make up its unknown.
constexpr double noiseRoundings = 1e3;
/// Below this fraction of the tolerance's floor, a size may be the rounding error of terms that no derivative
/// shows, as in sin(t)^2 + cos(t)^2 - 1.
constexpr double vanishing = 1e-14;
/// About the local errors that a search allows.
constexpr double searchAccuracy = 1e-4;
/// A size is looked for between this and its reciprocal.
constexpr double probeRange = 0x1p60;
/// A whole mesh is sampled at so many times that are even in its intervals, and so many that are even in t.
constexpr int samplesOfEachKind = 5;
/// Sizes that fall by more than `resonance` when the time is shortened by `detuning` come from a pole of C.
constexpr double detuning = 0.77;
constexpr double resonance = 10;
/// Off the middle, where a symmetric solution may be special.
constexpr double innerPlace = 0.47;

class Sizes {
 public:
  Sizes(const Context& context, const Piecewise& x, Aim aim, Values peaks)
      : context_(context),
        aim_(aim),
        x_(x),
        m_(context.problem.size()),
        peaks_(peaksOf(x, context.team, std::move(peaks))),
        implied_(m_),
        natural_(m_),
        amplified_(m_) {}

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
    const double t = x_.mesh().points[interval] + tau * width;
    const std::optional<Tangent> tangent = tangentAt(*context_.problem.model, m_, t, values, slopes);
    if (!tangent) return;
    if (!tangent->isFinite()) return probe(t, *tangent, values, slopes);
    Sample sample{implied_, {}};
    for (int j = 0; j < m_; ++j) sample.magnitudes[j] += x_.space().magnitude(x_.on(interval), j);
    // Above index 1 the terms of an unknown are derivatives, whose rounding errors are larger over a shorter
    // time.
    if (length(context_.problem.differentiated) < m_)
      effectsOver(width, *tangent, sample.magnitudes, amplified_);
    sample.effects = effectsOver(context_.problem.span(), *tangent, sample.magnitudes, natural_);
    sample.effects.empty() ? probe(t, *tangent, values, slopes) : samples_.push_back(std::move(sample));
  }

  /// Collective.
  Values floors() {
    const Values given = context_.toleranceFloors();
    const bool searches = aim_ == Aim::Search;
    const double factor = searches ? 1 : floorSlack;
    context_.team.max(natural_);
    context_.team.max(amplified_);
    Values floors(m_);
    for (int j = 0; j < m_; ++j) {
      const double size = std::max({peaks_[j], implied_[j], natural_[j]});
      // A value that the user has stated is no rounding error.
      const bool stated =
          j < length(context_.problem.guesses) && context_.problem.guesses[j].value.value_or(0) != 0;
      floors[j] = size <= (stated ? 0 : vanishing * given[j]) ? infinity : factor * size;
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
    const double rounding =
        noiseRoundings * epsilon / (searches ? searchAccuracy : context_.options.relativeTolerance);
    for (int j = 0; j < m_; ++j) {
      const double noisy = rounding * std::max(natural_[j], amplified_[j]);
      floors[j] =
          std::max(std::min(floors[j], factor / effects[j]), searches ? noisy : std::min(noisy, given[j]));
      if (!std::isnormal(floors[j])) floors[j] = given[j];
    }
    return floors;
  }

 private:
  struct Sample {
    Values magnitudes;
    Matrix effects;
  };

  /// Where the derivatives say nothing, an unknown that is zero gets the size at which it changes some
  /// equation by as much as that one's terms.
  void probe(double t, const Tangent& at, Values x, const Values& dx) {
    if (aim_ != Aim::Search) return;
    Values terms(m_);
    for (int e = 0; e < m_; ++e) {
      terms[e] = std::abs(at.f[e]);
      for (int j = 0; j < m_; ++j) terms[e] += x[j] == 0 ? 0 : std::abs(at.byValue(j, e) * x[j]);
    }
    Values f(m_);
    const auto changesMuch = [&] {
      context_.problem.model->residual({1, &t, x.data(), dx.data()}, f.data());
      for (int e = 0; e < m_; ++e)
        if (terms[e] > 0 && std::abs(f[e] - at.f[e]) > terms[e] / 2) return true;
      return false;
    };
    for (int j = 0; j < m_; ++j) {
      if (peaks_[j] > 0 || natural_[j] > 0) continue;
      try {
        for (x[j] = 1 / probeRange; x[j] < probeRange && !changesMuch();) x[j] *= 2;
        if (x[j] < probeRange) natural_[j] = x[j];
      } catch (const std::domain_error&) {
        // The size stays unknown.
      }
      x[j] = 0;
    }
  }

  /// C for this length of time, or nothing if W is singular. It raises `sizes` to C |x|. A mode that grows at
  /// the rate 1 / time makes W nearly singular by chance, and is told by a shorter time, for which C is far
  /// smaller.
  Matrix effectsOver(double time, const Tangent& tangent, const Values& magnitudes, Values& sizes) const {
    Values own(m_);
    Values shorter(m_);
    Matrix effects = effectsAt(time, tangent, magnitudes, own);
    Matrix others = effectsAt(detuning * time, tangent, magnitudes, shorter);
    for (int j = 0; j < m_ && !others.empty(); ++j) {
      if (shorter[j] > 0 && own[j] > resonance * shorter[j]) {
        own = shorter;
        effects = std::move(others);
        break;
      }
    }
    for (int j = 0; j < m_; ++j) sizes[j] = std::max(sizes[j], own[j]);
    return effects;
  }

  Matrix effectsAt(double time, const Tangent& tangent, const Values& magnitudes, Values& sizes) const {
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
    w = aim_ == Aim::Search ? trustedInverse(w) : inverse(w);
    Values natural(m_);
    for (int e = 0; e < m_; ++e)
      for (int i = 0; i < m_; ++i) natural[i] += (w(i, e) = std::abs(w(i, e))) * terms[e];
    if (!allFinite(natural)) return {};
    for (int i = 0; i < m_; ++i) sizes[i] = std::max(sizes[i], natural[i]);
    return w * absolute;
  }

  const Context& context_;
  Aim aim_;
  const Piecewise& x_;
  int m_;
  Values peaks_;
  Values implied_;    ///< by the conditions
  Values natural_;    ///< the size of the terms that make up each unknown
  Values amplified_;  ///< the same over one interval
  std::vector<Sample> samples_;
};

}  // namespace

Values peaksOf(const Piecewise& x, const Team& team, Values least) {
  Values peaks = std::move(least);
  peaks.resize(x.space().unknowns());
  for (int i = x.range().first; i < x.range().end(); ++i)
    for (int j = 0; j < length(peaks); ++j) peaks[j] = std::max(peaks[j], x.space().magnitude(x.on(i), j));
  team.max(peaks);
  return peaks;
}

Values floorsAlong(const Context& context, const Piecewise& x, Aim aim) {
  if (context.problem.large) return context.toleranceFloors();
  Sizes sizes(context, x, aim, {});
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
  return sizes.floors();
}

Values floorsOfStep(const Context& context, const Piecewise& x, Aim aim, Values& peaks) {
  if (context.problem.large) return context.toleranceFloors();
  Sizes sizes(context, x, aim, peaks);
  if (aim == Aim::Search) sizes.readConditions();
  sizes.sample(0, innerPlace);
  peaks = sizes.peaks();
  return sizes.floors();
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
