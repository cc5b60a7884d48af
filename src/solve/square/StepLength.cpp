#include "solve/square/StepLength.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace LSCM::Details {
namespace {

/// A step aims at this fraction of the length that its error allows, and changes within these factors.
constexpr double safety = 0.85;
constexpr double mostGrowth = 6;
constexpr double deepestCut = 0.1;
/// An iteration that fails shows no error to go by.
constexpr double cutAfterFailure = 0.5;
/// The rate of contraction grows about as the length does. Above this one, more iterations cost more than the
/// longer step gains.
constexpr double bestRate = 0.17;
/// A step may stay shorter by this factor, if that saves its factors.
constexpr double keptGrowth = 1.2;
/// Errors below this fraction of the tolerance say nothing of their trend.
constexpr double leastError = 1e-2;

/// A step may be rejected so often in a row, the first one so often, and a run so often beyond every other
/// step.
constexpr int mostInRow = 6;
constexpr int mostAtFirst = 14;
constexpr int spareRejections = 20;
/// A smooth solution lets its steps shrink by up to the first factor each, and not by the second beyond that.
constexpr double usualFall = 2;
constexpr double suddenFall = 300;

}  // namespace

void StepLength::accept(double width, double error, double rate, bool keeps) {
  const double exponent = 1.0 / order_;
  double factor = safety * std::pow(error, -exponent);
  // Gustafsson's prediction, where the errors rise.
  if (steps_ > 0 && predicts_)
    factor *=
        std::min(1.0, width / lastWidth_ * std::pow(lastError_ / std::max(error, leastError), exponent));
  factor = std::min({factor, std::exchange(inRow_, 0) > 0 ? 1 : mostGrowth, std::sqrt(bestRate / rate)});
  next_ = keeps && factor >= 1 && factor <= keptGrowth ? width : width * std::max(factor, deepestCut);
  lastWidth_ = width;
  lastError_ = std::max(error, leastError);
  recent_ = std::max(width, recent_ / usualFall);
  ++steps_;
}

void StepLength::reject(double width, std::optional<double> error) {
  const double cut = error ? safety * std::pow(*error, -1.0 / order_) : cutAfterFailure;
  // The length of the run says nothing of a fast transient at its start.
  next_ = width *
          (steps_ == 0 && predicts_ && (!error || inRow_ > 0) ? std::min(cut * cut, 2 * deepestCut) : cut);
  next_ = std::max(next_, deepestCut * width);
  ++inRow_;
  rejections_ += steps_ > 0 ? 1 : 0;
}

bool StepLength::isHopeless() const {
  return inRow_ > (steps_ == 0 ? mostAtFirst : mostInRow) || rejections_ > steps_ / 2 + spareRejections ||
         suddenFall * next_ < recent_;
}

}  // namespace LSCM::Details
