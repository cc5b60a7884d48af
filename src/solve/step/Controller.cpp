#include "solve/step/Controller.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

namespace LSCM::Details {
namespace {

using Action = Decision::Action;

/// The tolerance has a margin of its own, so a step may exceed it by this factor.
constexpr double acceptedRatio = 2;
/// The next step aims below the tolerance, so that few are rejected: h' = safety h ratio^(-1 / order).
constexpr double safety = 0.88;
/// Bounds on h' / h. The predictor extrapolates the last step, which fails further out.
constexpr double mostGrowth = 2.5;
constexpr double leastShrinking = 0.75;
constexpr double mostShrinking = 0.1;
/// Gustafsson's predictive control: if the optimum fell since the last step, it will fall again, by at most
/// this factor. An error below the second fraction of the tolerance shows no trend.
constexpr double strongestTrend = 0.6;
constexpr double tellingRatio = 1e-3;
/// At the rounding floor the error of the discretisation is hidden, and only a longer step can show it. The
/// step grows by this factor, or by the most if so many degrees fewer would have sufficed.
constexpr double growthAtFloor = 1.2;
constexpr int spareDegrees = 3;

/// After a failure of the corrector. A guess says less than a predictor, so a first step falls further.
constexpr double failureCut = 2;
constexpr double firstFailureCut = 8;

/// Rounding errors grow like h^(1 - index), so a noisy step is tried again longer.
constexpr double lengthening = 1.3;
constexpr int mostLengthenings = 30;

/// A residual that a shorter step has not lowered to this fraction has stalled, and a deep cut probes why. If
/// it stalls there too and is small, it is the model's own rounding error. That is forgotten slowly once the
/// residual is lower, since it may belong to one place.
constexpr double stalledResidual = 0.8;
constexpr double probingCut = 0.3;
constexpr double mostModelNoise = 1e-11;
constexpr double noiseDecay = 0.9;
/// The rounding error of a slope leaves a residual in proportion to the step, so one that falls at less than
/// this order has stalled too. A jump does the same, but is that small only on steps below this fraction of
/// the time scale.
constexpr double noiseOrder = 2;
constexpr double leastNoisyStep = 1e-4;
/// Up to this size it may be, if terms cancel inside the model. A higher precision shows that.
constexpr double mostCancelledNoise = 1e-8;
/// An ordinary formula rounds by up to so many times what its derivatives show.
constexpr double cancellation = 100;

/// A step is stretched by this factor to reach a stop. Fewer steps than that before one are made equal.
constexpr double stretch = 1.05;
constexpr double evenedSteps = 3;

/// The next step may need a little more than the last.
constexpr double degreeSafety = 0.3;

bool isShort(const Control& control, double width, bool limited) {
  return limited && 2 * width < control.width;
}

/// The least degree whose tail meets the tolerance on a step `scale` times as long as that of the spectrum,
/// whose terms go like h^l. Without one, that with the least tail, if the rest is noise; or else 0.
int sufficientDegree(const ControlLaw& law, const std::vector<double>& spectrum, double scale) {
  std::vector<double> terms = spectrum;
  double power = 1;
  for (double& term : terms) term *= std::exchange(power, power * scale);
  int best = 0;
  double least = infinity;
  for (int degree = law.leastDegree; degree <= length(terms); ++degree) {
    const double tail = tailOf(degree, law.index, [&terms](int l) { return terms[l]; });
    if (tail <= degreeSafety * law.tolerance) return degree;
    if (tail < least) std::tie(least, best) = std::pair(tail, degree);
  }
  return best < length(terms) && least <= law.noiseTolerance ? best : 0;
}

double orderOf(const ControlLaw& law) { return std::max(2, law.degree - law.index + 2); }

/// The residual is at its floor, and the tail is rounding error. Nothing if no other trial would have less.
std::optional<Decision> againstNoise(const ControlLaw& law, Control control, TrialLog trials,
                                     const Trial& trial) {
  const bool undisturbed = trials.rejections == 0 && trials.failures == 0 && !trials.raisedDegree;
  const int lower = undisturbed && trial.limited ? sufficientDegree(law, trial.spectrum, 1) : 0;
  if (lower > 0 && lower < trial.degree) {
    trials.degree = lower;
    return Decision{Action::Retry, control, trials};
  }
  if (trial.canRaisePrecision) {
    control.modelNoise = 0;
    return Decision{Action::RaisePrecision, control, trials};
  }
  if (!undisturbed || trial.limited || ++trials.lengthenings == mostLengthenings) return std::nullopt;
  control.width = lengthening * std::max(control.width, trial.width);
  return Decision{Action::Retry, control, trials};
}

Decision accept(const ControlLaw& law, Control control, const TrialLog& trials, const Trial& trial) {
  const double ratio = trial.error.ratio(law.tolerance);
  const double most = trials.failures + trials.rejections > 0 ? trial.width : mostGrowth * trial.width;
  double next = most;
  if (trial.degree == law.degree) {
    const double optimum = trial.width * std::pow(ratio, -1 / orderOf(law));
    const bool telling =
        ratio > tellingRatio && trial.error.residual > LocalError::floorMargin * trial.error.floor;
    const double trend =
        control.optimum > 0 && telling ? std::clamp(optimum / control.optimum, strongestTrend, 1.0) : 1;
    control.optimum = telling ? optimum : 0;
    double least = trial.error.isAtFloor() ? growthAtFloor * trial.width : 0;
    if (const int lower = sufficientDegree(law, trial.spectrum, 1);
        lower > 0 && lower <= law.degree - spareDegrees)
      least = most;
    next = std::min(std::max(safety * trend * optimum, least), most);
  }
  // A stop says nothing against the length that was planned.
  control.width = trial.limited && next > trial.width ? std::max(next, control.width) : next;
  control.modelNoise =
      std::clamp(2 * trial.error.residual, noiseDecay * control.modelNoise, control.modelNoise);
  control.spectrum = trial.spectrum;
  control.spectrumWidth = trial.width;
  return {Action::Accept, std::move(control), trials};
}

Decision reject(const ControlLaw& law, Control control, TrialLog trials, const Trial& trial) {
  const double residual = trial.error.residual;
  if (trial.degree < law.degree) {
    trials.degree = std::min(law.degree, trial.degree + 2);
    trials.raisedDegree = true;
    return {Action::Retry, control, trials};
  }
  if (trials.rejections++ == 0) trials.firstWidth = trial.width;
  const bool noisySlope =
      residual < mostModelNoise && law.timeScale > 0 && trial.width > leastNoisyStep * law.timeScale &&
      residual > std::pow(trial.width / trials.rejectedWidth, noiseOrder) * trials.rejectedResidual;
  const bool stalled = noisySlope || residual > stalledResidual * trials.rejectedResidual;
  trials.rejectedResidual = residual;
  trials.rejectedWidth = trial.width;
  const bool nearFloor = residual < cancellation * trial.error.floor;
  if (trial.canRaisePrecision &&
      (nearFloor || (stalled && trials.probesNoise && residual < mostCancelledNoise))) {
    control.width = trials.firstWidth;
    trials.rejectedResidual = infinity;
    trials.probesNoise = false;
    return {Action::RaisePrecision, control, trials};
  }
  // Above index 1 a step also inherits what the last one missed of the constraints, perhaps in a lower
  // precision.
  const double mostNoise = law.index > 1 ? mostCancelledNoise : mostModelNoise;
  if (stalled && ((trials.probesNoise && residual < mostNoise) || (nearFloor && law.index > 1))) {
    control.modelNoise = 2 * residual;
    control.width = trial.width / (trials.probesNoise ? probingCut : leastShrinking);
    trials.rejectedResidual = infinity;
  } else {
    const double factor = safety * std::pow(trial.error.ratio(law.tolerance), -1 / orderOf(law));
    control.width =
        trial.width *
        (factor > mostShrinking ? std::min(factor, stalled ? probingCut : leastShrinking) : mostShrinking);
  }
  trials.probesNoise = control.width <= probingCut * trial.width;
  return {Action::Reject, control, trials};
}

}  // namespace

bool isAcceptable(const LocalError& error, double tolerance) {
  return error.ratio(tolerance) <= acceptedRatio;
}

Decision decide(const ControlLaw& law, Control control, TrialLog trials, const Trial& trial) {
  if (!trial.converged) {
    ++trials.failures;
    trials.degree = 0;
    control.width = trial.width / (trials.first ? firstFailureCut : failureCut);
    return {Action::Retry, control, trials};
  }
  if (trial.error.isNoisy(law.noiseTolerance)) {
    if (std::optional<Decision> decision = againstNoise(law, control, trials, trial)) return *decision;
  }
  return isAcceptable(trial.error, law.tolerance) ? accept(law, std::move(control), trials, trial)
                                                  : reject(law, std::move(control), trials, trial);
}

double endOfStep(double t, double width, double stop, double longest) {
  const double room = stop - t;
  width = std::min(width, longest);
  // The times carry rounding errors, which must not cost a further step.
  const double slack = epsilon * (std::abs(t) + std::abs(stop));
  if (room <= std::min(stretch * width, longest + 2 * slack)) return stop;
  return t + (room < evenedSteps * width ? room / std::ceil((room - slack) / width) : width);
}

int degreeFor(const ControlLaw& law, const Control& control, double width, bool limited) {
  if (!isShort(control, width, limited) || control.spectrum.empty()) return law.degree;
  const double scale = width / control.spectrumWidth;
  if (const int degree = sufficientDegree(law, control.spectrum, scale); degree > 0) return degree;
  return scale < 2 ? std::min(law.degree, length(control.spectrum) + 1) : law.degree;
}

}  // namespace LSCM::Details
