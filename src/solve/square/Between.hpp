#pragma once

#include <vector>

#include "solve/estimate/FaintDefects.hpp"
#include "solve/square/Frozen.hpp"
#include "solve/square/StepSeries.hpp"

namespace LSCM::Details {

/// Looks for what lies between the nodes of a square step: pulses and poles, as in Defects.hpp.
class Between {
 public:
  /// Both have to outlive this object. `rule` has places that are not nodes of the steps.
  Between(const ProblemData& problem, const RadauRule& rule);

  struct Step {
    StepSeries& x;
    double begin;
    double end;
    const Frozen& frozen;
    const std::vector<double>& weights;  ///< the reciprocal sizes of the unknowns
    double harmless;                     ///< an error that is not worth a closer look
  };

  /// The largest weighted residual on the grid for pulses, beyond what the step's own error explains.
  double pulse(const Step& step);
  /// The error that a defect at t stands for, if the terms there have collapsed.
  double faintAt(double t, const Step& step);
  /// The largest weighted slope of a residual just before the end, beyond the same. Above index 1 it is an
  /// error, which only a next step would show.
  double bendAtEnd(StepSeries& x, double begin, double end, const Frozen& frozen);
  /// `before` has the values at the begin.
  bool crossesPole(StepSeries& x, double begin, double end, const std::vector<double>& before,
                   const std::vector<double>& magnitudes, const Frozen& frozen);

 private:
  void findUsual(StepSeries& x, double begin, double width);
  /// x and then x' at a place.
  void stateAt(StepSeries& x, double place, double width, double* state);
  /// Raises `largest` to the residuals at places_.
  void sample(StepSeries& x, double begin, double width, std::vector<double>& largest);

  const ProblemData& problem_;
  const RadauRule& rule_;
  std::vector<double> places_;
  std::vector<double> t_;
  std::vector<double> x_;
  std::vector<double> dx_;
  std::vector<double> f_;
  std::vector<double> usual_;
  std::vector<double> found_;
  std::vector<int> crossing_;
  std::vector<double> suspect_{0};
  FaintDefects faint_;
};

}  // namespace LSCM::Details
