#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>
#include <stdexcept>

#include "LSCM_Fit.hpp"
#include "base/Access.hpp"
#include "base/Text.hpp"
#include "problem/Parametric.hpp"
#include "solve/api/SolutionData.hpp"
#include "solve/study/Regression.hpp"
#include "solve/study/Study.hpp"

namespace LSCM {
namespace {

using namespace Details;
using Values = std::vector<double>;

constexpr int mostTrials = 300;
/// Beside scaled columns of length 1.
constexpr double firstDamping = 1e-3;
constexpr double leastDamping = 1e-14;
/// A trial counts if it gains this fraction of what the linearisation predicts.
constexpr double leastGain = 1e-4;
/// The estimate of a solve is well above its error, so the iteration goes on below it, for at most so many
/// steps.
constexpr double noiseFraction = 1e-2;
constexpr int mostNoisySteps = 5;
/// Singular values count as zero below so many times the error of the sensitivities, but within these bounds.
constexpr double cutoffMargin = 100;
constexpr double lowestCutoff = 1e-9;
constexpr double highestCutoff = 1e-5;
/// A long step that shrinks its parameter's column by this factor has overshot onto a plateau.
constexpr double plateauFraction = 1e-3;
/// A parameter without effect is tried at up to so many powers of this factor times its value, or times the
/// first rung if it is 0.
constexpr int mostRungs = 12;
constexpr double rungFactor = 10;
constexpr double firstRung = 1e-6;

double norm(const Values& v) { return std::sqrt(std::inner_product(v.begin(), v.end(), v.begin(), 0.0)); }

/// The model at some parameters.
struct Trial {
  Values p;
  Solution solution;
  std::string fault = {};  ///< empty if it has the rest
  Values r = {};           ///< the weighted misfits
  double size = 0;         ///< the norm of the weighted values
  Matrix jacobian = {};
  Report ofJacobian = {};
};

class Fitter {
 public:
  Fitter(const Solver& solver, Problem problem, const std::vector<std::string>& names,
         const std::vector<Measurement>& measurements, const Monitor& monitor)
      : solver_(solver),
        monitor_{monitor.progress, {}, {}},
        problem_(std::move(problem)),
        names_(names),
        data_(measurements),
        scales_(names.size()) {
    if (names.empty() || std::set(names.begin(), names.end()).size() < names.size())
      throw std::invalid_argument("A fit needs parameters, each named once.");
    const Parametric& parametric = parametricOf(Access::edit(problem_));
    for (const std::string& name : names) {
      const int place = placeOfVaried(parametric, name);
      const auto [low, high] = bounds_.emplace_back(parametric.bounds[place]);
      start_.push_back(std::clamp(parametric.parameters[place].value, low, high));
    }
    const Interval interval = problem_.interval();
    for (int i = 0; i < length(data_); ++i) {
      const auto& [name, t, value, weight] = data_[i];
      if (!std::isfinite(t + value + weight) || weight < 0)
        throw std::invalid_argument(concat("The measurement of ", name, " at t = ", t, " is ", value,
                                           ", with the weight ", weight, "."));
      if (!parametric.begin && !parametric.end && (t - interval.begin) * (t - interval.end) > 0)
        throw std::invalid_argument(concat(name, " is measured at t = ", t, ", outside the interval [",
                                           interval.begin, ", ", interval.end, "]."));
      if (weight > 0) series_[name].push_back(i);
      used_ += weight > 0 ? 1 : 0;
    }
    if (used_ == 0) throw std::invalid_argument("A fit needs measurements.");
  }

  Fit run() {
    Trial best = evaluate(start_);
    if (best.fault.empty()) differentiate(best);
    if (!best.fault.empty()) {
      Report report = best.solution.report();
      if (isUsable(report.status)) report.status = Status::NotConverged;
      report.message = "The model fails at the starting values. " + best.fault;
      return {report, best.solution};
    }
    bool hasConverged = iterate(best);
    while (trials_ < mostTrials && leavePlateau(best)) hasConverged = iterate(best);
    return summarised(best, hasConverged);
  }

 private:
  /// The weighted values of a solution, or of its derivative.
  Values predicted(const Solution& solution) const {
    Values values(data_.size());
    for (const auto& [name, places] : series_) {
      Values times;
      for (const int i : places) times.push_back(data_[i].t);
      const Values own = solution.values(name, times);
      for (int k = 0; k < length(places); ++k)
        values[places[k]] = std::sqrt(data_[places[k]].weight) * own[k];
    }
    return values;
  }

  Trial evaluate(const Values& p) {
    for (int k = 0; k < length(p); ++k) problem_.set(names_[k], p[k]);
    Trial trial{p, solver_.solve(problem_, monitor_)};
    const Status status = trial.solution.status();
    if (!isUsable(status)) {
      trial.fault = trial.solution.report().message;
      return trial;
    }
    try {
      trial.r = predicted(trial.solution);
    } catch (const std::out_of_range& error) {
      trial.fault = error.what();
      return trial;
    }
    trial.size = norm(trial.r);
    for (int i = 0; i < length(data_); ++i) trial.r[i] -= std::sqrt(data_[i].weight) * data_[i].value;
    if (!std::isfinite(trial.size)) trial.fault = "An output is not finite.";
    return trial;
  }

  void differentiate(Trial& trial) {
    const Sensitivities found = solver_.sensitivities(trial.solution, names_, monitor_);
    trial.ofJacobian = found.report;
    if (found.derivatives.empty()) trial.fault = found.report.message;
    trial.jacobian = Matrix(length(data_), length(names_));
    for (int k = 0; k < length(found.derivatives); ++k) {
      const Values column = predicted(found.derivatives[k]);
      std::copy(column.begin(), column.end(), &trial.jacobian(0, k));
      if (!std::isfinite(norm(column))) trial.fault = "The derivative of an output is not finite.";
    }
  }

  static double cutoffOf(const Trial& trial) {
    return std::clamp(cutoffMargin * trial.ofJacobian.errorEstimate.value_or(0), lowestCutoff, highestCutoff);
  }

  /// The length of each column, or 0 if that is only noise.
  static Values lengthsOf(const Trial& trial) {
    Values lengths(trial.p.size());
    for (int k = 0; k < length(lengths); ++k) {
      const double* const column = &trial.jacobian(0, k);
      lengths[k] = norm({column, column + trial.jacobian.rows()});
      if (trial.p[k] != 0 && lengths[k] * std::abs(trial.p[k]) < lowestCutoff * noiseFraction * trial.size)
        lengths[k] = 0;
    }
    return lengths;
  }

  /// All but those that press against a bound.
  std::vector<int> movable(const Trial& trial) const {
    std::vector<int> columns;
    for (int k = 0; k < length(names_); ++k) {
      const double slope = std::inner_product(trial.r.begin(), trial.r.end(), &trial.jacobian(0, k), 0.0);
      if (trial.p[k] != (slope > 0 ? bounds_[k].first : bounds_[k].second)) columns.push_back(k);
    }
    return columns;
  }

  /// The parameters after a step, which stops at the bounds, and the linearised misfits there.
  std::pair<Values, Values> after(const Trial& trial, const Values& step) const {
    Values p = trial.p;
    Values r = trial.r;
    for (int k = 0; k < length(p); ++k) {
      p[k] = std::clamp(p[k] + step[k], bounds_[k].first, bounds_[k].second);
      for (int i = 0; i < length(r); ++i) r[i] += trial.jacobian(i, k) * (p[k] - trial.p[k]);
    }
    return {p, r};
  }

  /// How much the Gauss-Newton step would change the weighted values, and whether it is below the tolerance.
  std::pair<double, bool> remainder(const Trial& trial) const {
    const Values step =
        Regression(trial.jacobian, lengthsOf(trial), movable(trial), cutoffOf(trial)).step(trial.r, 0);
    const double tolerance = Access::data(trial.solution)->options.relativeTolerance;
    Values change(data_.size());
    bool isSmall = true;
    for (int k = 0; k < length(step); ++k) {
      isSmall &= std::abs(step[k]) <= tolerance * std::abs(trial.p[k]);
      for (int i = 0; i < length(change); ++i) change[i] += trial.jacobian(i, k) * step[k];
    }
    return {norm(change), isSmall};
  }

  /// Returns the new best, if the step has led to one. The damping follows Nielsen's rule.
  std::optional<Trial> attempt(const Trial& best, double noise) try {
    const Values lengths = lengthsOf(best);
    for (int k = 0; k < length(scales_); ++k) scales_[k] = std::max(scales_[k], lengths[k]);
    const auto [p, r] =
        after(best, Regression(best.jacobian, scales_, movable(best), epsilon).step(best.r, damping_));
    Trial next = evaluate(p);
    const double before = norm(best.r);
    const double expected = (before - norm(r)) * (before + norm(r));
    const double blur = noise * (2 * before + noise);
    const double gain = std::abs(expected) <= blur && norm(next.r) <= before + noise
                            ? 1
                            : (before - norm(next.r)) * (before + norm(next.r)) / std::abs(expected);
    if (next.fault.empty() && gain > leastGain) differentiate(next);
    fault_ = next.fault;
    if (!next.fault.empty() || !(gain > leastGain)) return std::nullopt;
    const Values later = lengthsOf(next);
    for (int k = 0; k < length(p); ++k) {
      if (std::abs(p[k] - best.p[k]) > std::abs(best.p[k]) && later[k] < plateauFraction * lengths[k])
        return std::nullopt;
    }
    damping_ = std::max(leastDamping, damping_ * std::max(1.0 / 3, 1 - std::pow(2 * gain - 1, 3)));
    return next;
  } catch (const std::logic_error& error) {
    // The start has shown that the problem is stated well, so these parameters are at fault.
    fault_ = error.what();
    return std::nullopt;
  }

  static double noiseOf(const Trial& trial) {
    return std::max(trial.solution.report().errorEstimate.value_or(0), epsilon / noiseFraction) * trial.size;
  }

  /// Takes parameter k through value, value * factor, ... until the misfits change. Returns that trial if it
  /// is better.
  std::optional<Trial> climb(const Trial& best, int k, double value, double factor) try {
    const double noise = cutoffMargin * std::max(noiseOf(best), lowestCutoff * (best.size + norm(best.r)));
    Values p = best.p;
    for (int rung = 0; rung < mostRungs && value >= bounds_[k].first && value <= bounds_[k].second;
         ++rung, value *= factor) {
      p[k] = value;
      Trial next = evaluate(p);
      if (!next.fault.empty() || norm(next.r) > norm(best.r) + noise) break;
      if (norm(next.r) >= norm(best.r) - noise) continue;
      differentiate(next);
      if (next.fault.empty()) return next;
    }
    return std::nullopt;
  } catch (const std::logic_error&) {
    return std::nullopt;
  }

  /// A column that is all but zero may mean a plateau or a maximum, which only finite changes show.
  bool leavePlateau(Trial& best) {
    const Values lengths = lengthsOf(best);
    for (int k = 0; k < length(lengths); ++k) {
      const double p = best.p[k];
      if (lengths[k] > 0 && (p == 0 || lengths[k] * std::abs(p) > highestCutoff * norm(best.r))) continue;
      std::optional<Trial> next = climb(best, k, p != 0 ? p * rungFactor : firstRung, rungFactor);
      if (!next)
        next =
            p != 0 ? climb(best, k, p / rungFactor, 1 / rungFactor) : climb(best, k, -firstRung, rungFactor);
      if (!next) continue;
      best = std::move(*next);
      damping_ = firstDamping;
      ++trials_;
      return true;
    }
    return false;
  }

  bool iterate(Trial& best) {
    double growth = 2;
    for (int noisySteps = 0; trials_ < mostTrials && damping_ < 1 / epsilon; ++trials_) {
      const double noise = noiseOf(best);
      const auto [left, isSmall] = remainder(best);
      const bool isNoisy = left <= noise + best.ofJacobian.errorEstimate.value_or(0) * norm(best.r);
      if (isSmall || left <= noiseFraction * noise || (isNoisy && ++noisySteps > mostNoisySteps)) return true;
      if (std::optional<Trial> next = attempt(best, noise)) {
        best = std::move(*next);
        if (!isInitialValueProblem(*Access::data(problem_))) problem_.guess(best.solution);
        growth = 2;
      } else {
        damping_ = std::max(damping_, firstDamping * firstDamping) * std::exchange(growth, 2 * growth);
      }
    }
    return false;
  }

  void addStatistics(const Trial& best, Fit& fit) const {
    const std::vector<int> inside = movable(best);
    const Regression regression(best.jacobian, lengthsOf(best), inside, cutoffOf(best));
    const double unknown = std::nan("");
    const double variance =
        used_ > regression.rank() ? fit.sumOfSquares / (used_ - regression.rank()) : unknown;
    const auto isInside = [&inside](int k) { return std::count(inside.begin(), inside.end(), k) > 0; };
    const auto isKnown = [&](int k) { return isInside(k) && !regression.isOpen(k); };
    for (int k = 0; k < length(names_); ++k) {
      fit.parameters.push_back({names_[k], best.p[k]});
      fit.standardErrors.push_back(isKnown(k)    ? std::sqrt(variance * regression.covariance(k, k))
                                   : isInside(k) ? infinity
                                                 : unknown);
      Values& row = fit.correlations.emplace_back(names_.size(), unknown);
      for (int l = 0; l < length(names_) && isKnown(k); ++l) {
        if (isKnown(l))
          row[l] = regression.covariance(k, l) /
                   std::sqrt(regression.covariance(k, k) * regression.covariance(l, l));
      }
      if (!isInside(k)) {
        fit.report.warnings.push_back(
            concat(names_[k], " is at its bound, and the standard errors take it as fixed."));
      } else if (!isKnown(k)) {
        fit.undetermined.push_back(names_[k]);
      } else if (fit.standardErrors[k] > std::abs(best.p[k])) {
        fit.report.warnings.push_back(
            concat("The data hardly determine ", names_[k], ": its standard error exceeds its value."));
      }
    }
  }

  Fit summarised(const Trial& best, bool hasConverged) const {
    Fit fit{best.ofJacobian, best.solution, {}, norm(best.r) * norm(best.r)};
    addStatistics(best, fit);
    Report& report = fit.report;
    const std::string sum = concat("sum of squares ", hasConverged ? "has a minimum of " : "is down to ",
                                   fit.sumOfSquares, " after ", counted(trials_, "trial"), '.');
    report.message = concat("The ", sum, ' ', report.message);
    if (!hasConverged) {
      report.status = Status::NotConverged;
      report.message = concat("The ", sum, " That is no minimum yet. ",
                              fault_.empty() ? "Start nearer, or give bounds."
                                             : "The last trial failed, so bounds may help: " + fault_);
    } else if (!fit.undetermined.empty()) {
      report.status = Status::Underdetermined;
      report.message = concat("The data do not determine ", join(fit.undetermined),
                              ": other values fit as well. Fix one, or measure more. The ", sum);
    }
    return fit;
  }

  const Solver& solver_;
  Monitor monitor_;
  Problem problem_;
  const std::vector<std::string>& names_;
  const std::vector<Measurement>& data_;
  std::map<std::string, std::vector<int>> series_;  ///< the measurements of each name that have a weight
  int used_ = 0;
  Values start_;
  std::vector<std::pair<double, double>> bounds_;
  Values scales_;  ///< the largest lengths that the columns have had
  double damping_ = firstDamping;
  int trials_ = 0;
  std::string fault_;  ///< of the last trial
};

}  // namespace

Fit fit(const Solver& solver, const Problem& problem, const std::vector<std::string>& parameters,
        const std::vector<Measurement>& measurements, const Monitor& monitor) {
  return withTotalTime([&] { return Fitter(solver, problem, parameters, measurements, monitor).run(); });
}

}  // namespace LSCM
