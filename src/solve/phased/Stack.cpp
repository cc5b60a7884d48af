#include "solve/phased/Stack.hpp"

#include <algorithm>
#include <cmath>

#include "base/Text.hpp"
#include "problem/WrappedModel.hpp"
#include "solve/switched/Leg.hpp"

namespace LSCM::Details {
namespace {

using Values = std::vector<double>;

/// Models have no derivative by the time. It is a difference over this fraction of a phase, and good to
/// 1e-10.
constexpr double timeDifference = 1e-5;

double endOf(const Phases& phases, int p, double endOfLast) {
  return p + 1 < length(phases) ? phases[p + 1].begin : endOfLast;
}

}  // namespace

class StackedModel final : public WrappedModel<StackedModel> {
 public:
  explicit StackedModel(const Stack& stack) : stack_(stack), m_(stack.m_), n_(stack.unknowns_) {}

  template <class Real>
  bool evaluate(const Points<Real>& at, Real* f) const {
    const std::size_t count = at.count;
    for (int p = 0; p < stack_.count(); ++p) {
      const Local<Real> own = localAt(at, p);
      if (!residualOf(*stack_.problem_.model, own.points(), f + p * m_ * count)) return false;
    }
    const std::size_t first = stack_.count() * m_ * count;
    std::copy(at.dx + first, at.dx + n_ * count, f + first);
    return true;
  }

  void linearise(const Points<double>& at, double* f, double* dfdx, double* dfddx) const override {
    const std::size_t count = at.count;
    for (int p = 0; p < stack_.count(); ++p) linearisePhase(at, p, f, dfdx, dfddx);
    for (std::size_t j = stack_.count() * m_; j < n_; ++j) {
      std::copy_n(at.dx + j * count, count, f + j * count);
      std::fill_n(dfddx + (j * n_ + j) * count, count, 1);
    }
  }

 private:
  /// The arguments of a phase's equations.
  template <class Real>
  struct Local {
    std::vector<Real> t;
    std::vector<Real> widths;
    const Real* x;
    std::vector<Real> dx;
    Points<Real> points() const { return {length(t), t.data(), x, dx.data()}; }
  };

  /// It leaves the phase's mode held.
  template <class Real>
  Local<Real> localAt(const Points<Real>& at, int p) const {
    const std::size_t count = at.count;
    const std::size_t first = p * m_ * count;
    Local<Real> own{{}, {}, at.x + first, {at.dx + first, at.dx + first + m_ * count}};
    for (std::size_t q = 0; q < count; ++q) {
      const auto value = [&](int j) { return at.x[j * count + q]; };
      const Real begin = stack_.timeOf<Real>(p, value);
      own.widths.push_back(stack_.timeOf<Real>(p + 1, value) - begin);
      own.t.push_back(begin + at.t[q] * own.widths[q]);
      for (std::size_t j = 0; j < m_; ++j) own.dx[j * count + q] /= own.widths[q];
    }
    stack_.phases_[p].mode.hold(*stack_.switching_);
    return own;
  }

  Values byTime(Local<double> own, const double* places) const {
    const std::size_t count = own.t.size();
    const Values t = own.t;
    Values f(m_ * count);
    Values other(f);
    for (std::size_t q = 0; q < count; ++q)
      own.t[q] = t[q] + std::min(timeDifference, 1 - places[q]) * own.widths[q];
    const Values later = own.t;
    stack_.problem_.model->residual(own.points(), f.data());
    for (std::size_t q = 0; q < count; ++q)
      own.t[q] = t[q] - std::min(timeDifference, places[q]) * own.widths[q];
    stack_.problem_.model->residual(own.points(), other.data());
    for (std::size_t i = 0; i < f.size(); ++i) {
      const double slope = (f[i] - other[i]) / (later[i % count] - own.t[i % count]);
      f[i] = std::isfinite(slope) ? slope : 0;
    }
    return f;
  }

  void linearisePhase(const Points<double>& at, int p, double* f, double* dfdx, double* dfddx) const {
    const std::size_t count = at.count;
    const Local<double> own = localAt(at, p);
    Values byValue(m_ * m_ * count);
    Values bySlope(byValue);
    stack_.problem_.model->linearise(own.points(), f + p * m_ * count, byValue.data(), bySlope.data());
    const int first = stack_.timeUnknown_[p];
    const int last = stack_.timeUnknown_[p + 1];
    const Values byT = first >= 0 || last >= 0 ? byTime(own, at.t) : Values(m_ * count);
    const double span = stack_.problem_.span();
    for (std::size_t i = 0; i < m_; ++i) {
      const std::size_t row = (p * m_ + i) * n_;
      for (std::size_t q = 0; q < count; ++q) {
        double byWidth = at.t[q] * byT[i * count + q];
        for (std::size_t j = 0; j < m_; ++j) {
          const std::size_t from = (i * m_ + j) * count + q;
          const std::size_t to = (row + p * m_ + j) * count + q;
          dfdx[to] = byValue[from];
          dfddx[to] = bySlope[from] / own.widths[q];
          byWidth -= dfddx[to] * own.dx[j * count + q];
        }
        if (first >= 0) dfdx[(row + first) * count + q] = span * (byT[i * count + q] - byWidth);
        if (last >= 0) dfdx[(row + last) * count + q] = span * byWidth;
      }
    }
  }

  const Stack& stack_;
  std::size_t m_;
  std::size_t n_;
};

Stack::Stack(ProblemData problem, std::shared_ptr<const Switching> switching, Phases phases)
    : problem_(std::move(problem)),
      switching_(std::move(switching)),
      phases_(std::move(phases)),
      m_(problem_.size()),
      unknowns_(m_ * count()) {
  for (const Phase& phase : phases_) timeUnknown_.push_back(phase.cause ? unknowns_++ : -1);
  timeUnknown_.push_back(-1);
}

Condition Stack::inStack(Condition condition) const {
  const std::vector<Reading> own = condition.readings;
  if (std::none_of(own.begin(), own.end(), [](const Reading& r) { return r.derivative; })) return condition;
  // The times of all switches follow.
  const int first = m_ * count();
  for (int j = first; j < unknowns_; ++j) condition.readings.push_back({j, 0, false});
  condition.linear = false;
  condition.evaluate = [this, own, first, evaluate = condition.evaluate](const Extended* values,
                                                                         double* gradient) {
    const int size = length(own);
    const auto value = [&](int j) { return values[size + j - first]; };
    const auto widthOf = [&](int p) { return timeOf<Extended>(p + 1, value) - timeOf<Extended>(p, value); };
    std::vector<Extended> inTime(values, values + size);
    for (int i = 0; i < size; ++i) inTime[i] /= own[i].derivative ? widthOf(own[i].unknown / m_) : 1;
    const Extended misfit = evaluate(inTime.data(), gradient);
    std::fill_n(gradient + size, unknowns_ - first, 0);
    for (int i = 0; i < size; ++i) {
      if (!own[i].derivative) continue;
      const int p = own[i].unknown / m_;
      gradient[i] /= static_cast<double>(widthOf(p));
      const double byWidth = -gradient[i] * static_cast<double>(inTime[i]) * problem_.span();
      if (timeUnknown_[p] >= 0) gradient[size + timeUnknown_[p] - first] -= byWidth;
      if (timeUnknown_[p + 1] >= 0) gradient[size + timeUnknown_[p + 1] - first] += byWidth;
    }
    return misfit;
  };
  return condition;
}

/// That the cause of phase p is at its level, just before or just after it begins.
Condition Stack::atLevel(int p, bool before) const {
  const int side = before ? p - 1 : p;
  const int k = *phases_[p].cause;
  Condition condition;
  condition.text = concat("the switch in ", switching_->switches[k].text);
  condition.implied = true;
  for (const bool derivative : {false, true})
    for (int j = 0; j < m_; ++j)
      condition.readings.push_back({side * m_ + j, before ? 1.0 : 0.0, derivative});
  condition.readings.push_back({timeUnknown_[p], 0, false});
  condition.evaluate = [this, p, side, k](const Extended* values, double* gradient) {
    const Values point(values, values + 2 * m_ + 1);
    const double* const dx = &point[m_];
    const auto t = timeOf<double>(p, [&](int /*unknown*/) { return point.back(); });
    phases_[side].mode.hold(*switching_);
    const auto g = [&](double time) {
      return switchFunctions(*switching_, {1, &time, point.data(), dx}, m_)[k];
    };
    std::fill_n(gradient, 2 * m_ + 1, 0);
    // A switch may matter on one side only.
    if (std::isnan(g(t))) return Extended(0);
    for (const Partials& entry : gradientOf(*switching_, k, t, point.data(), dx)) {
      gradient[entry.unknown] += entry.dfdx;
      gradient[m_ + entry.unknown] += entry.dfddx;
    }
    const double h = timeDifference * problem_.span() / count();
    const double byTime = (g(t + h) - g(t - h)) / (2 * h);
    gradient[point.size() - 1] = std::isfinite(byTime) ? byTime * problem_.span() : 0;
    return Extended(g(t)) - phases_[p].level;
  };
  return inStack(std::move(condition));
}

ProblemData Stack::stacked(const TimeFunction& guess) const {
  ProblemData result = *startProblem(unknowns_, {0, 1});
  std::vector<std::string> names;
  for (int p = 0; p < count(); ++p) {
    for (const std::string& name : problem_.names) names.push_back(concat(name, " in phase ", p + 1));
    for (const int j : problem_.differentiated) result.differentiated.push_back(p * m_ + j);
    for (Bound bound : problem_.bounds) {
      bound.unknown += p * m_;
      result.bounds.push_back(bound);
    }
  }
  for (int p = 0; p < count(); ++p) {
    if (timeUnknown_[p] < 0) continue;
    names.push_back(concat("the start of phase ", p + 1));
    result.differentiated.push_back(timeUnknown_[p]);
  }
  result.setNames(std::move(names));
  result.knowsDifferentiated = true;
  result.model = std::make_shared<StackedModel>(*this);

  for (Condition condition : problem_.conditions) {
    for (Reading& reading : condition.readings) {
      const double t = reading.time + sameInstant(reading.time, problem_.span());
      const auto later =
          std::partition_point(phases_.begin(), phases_.end(), [t](const Phase& p) { return p.begin <= t; });
      reading.unknown += m_ * static_cast<int>(later - phases_.begin() - 1);
      reading.time = reading.time == problem_.end ? 1 : 0;
    }
    result.conditions.push_back(inStack(std::move(condition)));
  }
  for (int p = 1; p < count(); ++p) {
    for (const int j : problem_.differentiated) {
      result.conditions.push_back(linearCondition(concat(problem_.names[j], " is continuous"),
                                                  {{(p - 1) * m_ + j, 1, false}, {p * m_ + j, 0, false}},
                                                  {1, -1}, 0));
    }
  }
  for (const bool before : {true, false}) {
    for (int p = 1; p < count(); ++p) {
      if (phases_[p].cause) result.conditions.push_back(atLevel(p, before));
    }
  }

  for (int p = 0; p < count(); ++p) {
    const double begin = phases_[p].begin;
    const double width = endOf(phases_, p, problem_.end) - begin;
    // The guess may jump at the ends of the phase.
    const auto own = [guess, begin, width](double s, double* x) {
      guess(begin + std::clamp(s, timeDifference, 1 - timeDifference) * width, x);
    };
    for (int j = 0; j < m_; ++j) result.guesses[p * m_ + j] = guessOf(own, j, m_);
    if (timeUnknown_[p] >= 0)
      result.guesses[timeUnknown_[p]] = {nullptr, nullptr, (begin - problem_.begin) / problem_.span(), true};
  }
  return result;
}

Options Stack::optionsFor(Options options) const {
  Values tolerances(unknowns_, options.relativeTolerance);
  for (int j = 0; j < m_ * count(); ++j) tolerances[j] = options.floorOf(j % m_) * options.relativeTolerance;
  options.absoluteTolerances = std::move(tolerances);
  options.longestStep /= problem_.span();
  options.checks = true;
  return options;
}

Phases Stack::phasesOf(const Piecewise& x) const {
  Phases phases = phases_;
  for (int p = 0; p < count(); ++p)
    phases[p].begin = timeOf<double>(p, [&x](int j) { return x.on(0)[x.space().left(j)]; });
  return phases;
}

Steps Stack::unstacked(const Piecewise& x) const {
  const Phases phases = phasesOf(x);
  const int degree = x.space().degree();
  const auto space = std::make_shared<Space>(m_, problem_.differentiated, degree, std::vector<int>());
  const Projector projector(degree);
  Steps steps;
  double reached = problem_.begin;
  Values all(unknowns_);
  for (int p = 0; p < count(); ++p) {
    const double begin = phases[p].begin;
    const double end = endOf(phases, p, problem_.end);
    const auto timeAt = [&](int i) {
      return i == x.mesh().intervals() ? end : begin + x.mesh().points[i] * (end - begin);
    };
    for (int i = 0; i < x.mesh().intervals(); ++i) {
      const double a = timeAt(i);
      const double b = timeAt(i + 1);
      const double to = std::min(b, problem_.end);
      if (to <= std::max(a, reached)) continue;
      const double from = std::exchange(reached, to);
      Piecewise part(space, std::make_shared<Mesh>(Mesh{{0, 1}}), {0, 1});
      const auto values = [&](double tau, double* out) {
        x.evaluate<double>(i, ((from - a) + tau * (to - from)) / (b - a), all.data(), nullptr);
        std::copy_n(&all[static_cast<std::size_t>(p) * m_], m_, out);
      };
      projector.fit(values, part);
      steps.push_back({from, to, space, degree, {part.on(0), part.on(1)}});
    }
  }
  return steps;
}

Values Stack::errorsOf(const Piecewise& x, const Values& errors, const Values& floors) const {
  const Phases phases = phasesOf(x);
  // A fraction is at most 1, and so is its floor.
  const auto timeError = [&](int p) {
    return timeUnknown_[p] < 0 ? 0 : 2 * errors[timeUnknown_[p]] * problem_.span();
  };
  Values result(m_ + 1);
  Values point(2 * static_cast<std::size_t>(unknowns_));
  for (int p = 0; p < count(); ++p) {
    const double width = endOf(phases, p, problem_.end) - phases[p].begin;
    const double shift = std::max(timeError(p), timeError(p + 1)) / width;
    result[m_] = worst(result[m_], timeError(p) / problem_.span());
    for (int i = 0; i < x.mesh().intervals(); ++i) {
      x.evaluate(i, 0.5, point.data(), &point[unknowns_]);
      for (int j = 0; j < m_; ++j) {
        const int own = p * m_ + j;
        const double size = x.space().magnitude(x.on(i), own) + floors[j];
        result[j] = worst(result[j], errors[own] + shift * std::abs(point[unknowns_ + own]) / size);
      }
    }
  }
  return result;
}

}  // namespace LSCM::Details
