#include "problem/FreeEnds.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <array>
#include "base/Text.hpp"
#include "problem/Parametric.hpp"
#include "problem/Switching.hpp"
#include "problem/WrappedModel.hpp"

namespace LSCM::Details {
namespace {

/// dF/dt is a central difference over this fraction of the way to the nearer end, where a coefficient may be
/// singular.
constexpr double timeStep = 1e-5;

/// The true time as a function of the free parameters.
class Clock {
 public:
  explicit Clock(ProblemData stated)
      : stated_(std::move(stated)),
        present_(statedInterval(stated_)),
        values_(stated_.parametric->values()) {}

  int first() const { return stated_.size(); }
  int count() const { return length(stated_.parametric->free); }

  template <class Real>
  struct Setting {
    Real t;
    Real ratio;
    std::vector<double> timeSlopes;  ///< by each free parameter
    std::vector<double> ratioSlopes;
    double room;  ///< from t to the nearer end
  };

  /// Free parameter k is free[k * stride].
  template <class Real>
  Setting<Real> at(Real s, const Real* free, std::size_t stride) const {
    const std::vector<int>& places = stated_.parametric->free;
    std::vector<double> values = values_;
    for (int k = 0; k < count(); ++k) values[places[k]] = nearestDouble(free[k * stride]);
    const MovingEnds ends(stated_, values);
    const double span = present_.end - present_.begin;
    const double fraction = fractionOf(present_, nearestDouble(s));
    Setting<Real> setting{Real(ends.interval.begin),
                          Real(ends.interval.end) - ends.interval.begin,
                          {},
                          {},
                          std::abs(ends.interval.end - ends.interval.begin) *
                              std::max(std::min(fraction, 1 - fraction), epsilon)};
    for (int k = 0; k < count(); ++k) {
      const int place = places[k];
      const Real rest = free[k * stride] - values[place];
      setting.t += ends.byBegin[place] * rest;
      setting.ratio += (ends.byEnd[place] - ends.byBegin[place]) * rest;
      setting.timeSlopes.push_back(ends.slope(fraction, place));
      setting.ratioSlopes.push_back((ends.byEnd[place] - ends.byBegin[place]) / span);
    }
    setting.ratio /= Real(present_.end) - present_.begin;
    if (!(setting.ratio > Real(0)))
      throw std::domain_error(
          concat("The free ends have met or crossed: [", ends.interval.begin, ", ", ends.interval.end, "]."));
    setting.t += setting.ratio * (s - present_.begin);
    return setting;
  }

 private:
  ProblemData stated_;
  Interval present_;
  std::vector<double> values_;
};

class InFreeTime final : public WrappedModel<InFreeTime> {
 public:
  InFreeTime(std::shared_ptr<const Model> model, int unknowns, int rows, std::shared_ptr<const Clock> clock)
      : model_(std::move(model)), m_(unknowns), rows_(rows), clock_(std::move(clock)) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    return residualOf(*model_, TrueTime<Real>(*this, at).points(), f);
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const std::size_t count = at.count;
    const TrueTime<double> own(*this, at);
    model_->linearise(own.points(), f, dfdx, dfddx);
    const std::vector<double> byTime = timeSlopes(own);
    for (std::size_t e = 0; e < rows_; ++e) {
      for (std::size_t p = 0; p < count; ++p) {
        const Clock::Setting<double>& setting = own.settings[p];
        double byRatio = 0;
        for (std::size_t j = 0; j < m_; ++j)
          byRatio -= (dfddx[(e * m_ + j) * count + p] /= setting.ratio) * own.dx[j * count + p];
        for (int k = 0; k < clock_->count(); ++k)
          dfdx[(e * m_ + clock_->first() + k) * count + p] +=
              byTime[e * count + p] * setting.timeSlopes[k] + byRatio * setting.ratioSlopes[k];
      }
    }
  }

  bool sparseDerivatives(double t, const double* x, const double* dx,
                         std::vector<Partials>& partials) const override {
    std::vector<double> f(std::max(m_, rows_));
    std::vector<double> byValue(f.size() * m_);
    std::vector<double> bySlope(byValue.size());
    linearise({1, &t, x, dx}, f.data(), byValue.data(), bySlope.data());
    for (std::size_t i = 0; i < rows_ * m_; ++i)
      partials.push_back({static_cast<int>(i / m_), static_cast<int>(i % m_), byValue[i], bySlope[i]});
    return true;
  }

 private:
  template <class Real>
  struct TrueTime {
    TrueTime(const InFreeTime& owner, const Points<Real>& at)
        : x(at.x), dx(at.dx, at.dx + owner.m_ * at.count) {
      for (int p = 0; p < at.count; ++p) {
        settings.push_back(owner.clock_->at(at.t[p], at.x + owner.clock_->first() * at.count + p, at.count));
        t.push_back(settings[p].t);
        for (std::size_t j = 0; j < owner.m_; ++j) dx[j * at.count + p] /= settings[p].ratio;
      }
    }
    Points<Real> points() const { return {length(t), t.data(), x, dx.data()}; }

    std::vector<Clock::Setting<Real>> settings;
    std::vector<Real> t;
    const Real* x;
    std::vector<Real> dx;
  };

  /// Empty if the model lacks the precision.
  template <class Real>
  std::vector<double> timeSlopesIn(const TrueTime<double>& own) const {
    const std::size_t count = own.t.size();
    const std::vector<Real> x(own.x, own.x + own.dx.size());
    const std::vector<Real> dx(own.dx.begin(), own.dx.end());
    std::array<std::vector<Real>, 2> t;
    std::array<std::vector<Real>, 2> f;
    for (const int side : {0, 1}) {
      for (std::size_t p = 0; p < count; ++p)
        t[side].push_back(Real(own.t[p]) + (2 * side - 1) * timeStep * own.settings[p].room);
      f[side].resize(std::max(m_, rows_) * count);
      if (!residualOf(*model_, Points<Real>{length(own.t), t[side].data(), x.data(), dx.data()},
                      f[side].data()))
        return {};
    }
    std::vector<double> slopes(rows_ * count);
    for (std::size_t i = 0; i < slopes.size(); ++i) {
      const auto slope = static_cast<double>((f[1][i] - f[0][i]) / (t[1][i % count] - t[0][i % count]));
      slopes[i] = std::isfinite(slope) ? slope : 0;
    }
    return slopes;
  }

  std::vector<double> timeSlopes(const TrueTime<double>& own) const {
    const std::vector<double> slopes = timeSlopesIn<Extended>(own);
    return slopes.empty() ? timeSlopesIn<double>(own) : slopes;
  }

  std::shared_ptr<const Model> model_;
  std::size_t m_;
  std::size_t rows_;
  std::shared_ptr<const Clock> clock_;
};

/// One that reads a derivative also reads the free parameters.
void stretchCondition(Condition& condition, const std::shared_ptr<const Clock>& clock) {
  const std::vector<Reading> readings = condition.readings;
  if (std::none_of(readings.begin(), readings.end(),
                   [](const Reading& reading) { return reading.derivative; }))
    return;
  for (int k = 0; k < clock->count(); ++k)
    condition.readings.push_back({clock->first() + k, readings[0].time, false});
  condition.linear = false;
  condition.evaluate = [own = condition.evaluate, readings, clock](const Extended* given, double* gradient) {
    const int count = length(readings);
    const Clock::Setting<Extended> setting = clock->at<Extended>(readings[0].time, given + count, 1);
    std::vector<Extended> values(given, given + count);
    for (int i = 0; i < count; ++i) values[i] /= readings[i].derivative ? setting.ratio : 1;
    const Extended g = own(values.data(), gradient);
    double byRatio = 0;
    for (int i = 0; i < count; ++i) {
      if (readings[i].derivative)
        byRatio -= (gradient[i] /= static_cast<double>(setting.ratio)) * static_cast<double>(values[i]);
    }
    for (int k = 0; k < clock->count(); ++k) gradient[count + k] = byRatio * setting.ratioSlopes[k];
    return g;
  };
}

}  // namespace

void stretchToFreeEnds(const ProblemData& stated, ProblemData& lifted) {
  const auto clock = std::make_shared<const Clock>(stated);
  const auto stretch = [&](std::shared_ptr<const Model>& model, int rows) {
    model = std::make_shared<InFreeTime>(model, lifted.size(), rows, clock);
  };
  lifted.isThreadSafe = false;
  stretch(lifted.model, lifted.size());
  for (Equations& surplus : lifted.surplus) stretch(surplus.model, length(surplus.names));
  for (Condition& condition : lifted.conditions) stretchCondition(condition, clock);
  if (!lifted.switching) return;
  const auto switching = std::make_shared<Switching>(*lifted.switching);
  if (!switching->events.empty())
    throw std::invalid_argument(
        "Events need an interval with fixed ends. An event can stop the run instead.");
  for (Switch& which : switching->switches) which.inTime = false;
  for (Switching::Group& group : switching->groups) stretch(group.functions, group.count);
  if (switching->equations) stretch(switching->equations, lifted.size());
  lifted.switching = switching;
}

}  // namespace LSCM::Details
