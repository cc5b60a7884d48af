#pragma once

#include "analysis/Reduction.hpp"
#include "solve/setup/Context.hpp"
#include "solve/step/Step.hpp"

namespace LSCM::Details {

/// Watches a march for growth that its error control cannot see. A long step damps a growing mode that lies
/// below the tolerance, at every degree, and so the error estimate shows nothing of it.
class Growth {
 public:
  /// Takes the structure inside a step. It stands for the time since the step last seen.
  void see(const Structure& structure, const Step& step, const Context& context);
  struct Sample {
    double begin;
    double end;
    int degree;
  };
  /// The same from the fastest rate of growth, the unknowns that carry it, and the magnitudes of all.
  void see(const Sample& step, double rate, const std::vector<int>& free,
           const std::vector<double>& magnitudes, const Context& context);

  bool isHidden() const;
  /// What a march needs to follow the growth: a bound on its steps, and a factor on the absolute tolerances.
  double longestStep() const { return longestStep_; }
  double floorFactor() const;

  void archive(Archive& archive) { archive(seen_, exponent_, longestStep_); }

 private:
  double seen_ = -infinity;
  double exponent_ = 0;  ///< the logarithm of the amplification that may have gone unnoticed
  double longestStep_ = infinity;
};

constexpr const char* hiddenGrowth =
    "The equations have a growing mode that the steps may have damped, and the error estimate does not cover "
    "that. Lower \"Absolute Tolerance\", or shorten the interval.";

}  // namespace LSCM::Details
