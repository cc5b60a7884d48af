#pragma once

#include <cmath>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "solve/adapt/LocalError.hpp"
#include "solve/march/Track.hpp"

namespace LSCM::Details {

using TimeFunction = std::function<void(double t, double* out)>;

struct Pace {
  int index;
  int degree;
  double tolerance;  ///< for the local errors
  Precision precision;
  /// Whether a second track of higher degree takes the same steps. Their difference is the global error.
  bool compares;
  /// The steps to take, without any control; null to choose them.
  std::shared_ptr<const Mesh> mesh = nullptr;
  double longestStep = infinity;
  double floorFactor = 1;  ///< on the absolute tolerances of the local errors
};

/// Solves an initial-value problem step by step, with control of the local error. It works on one rank.
class Marcher {
 public:
  /// The context has to outlive this object.
  Marcher(const Context& context, const Pace& pace);

  /// Finds a step from time() that is accurate enough, but does not take it yet. The first needs a guess, and
  /// may be given a length to try. Returns false if there is none; obstacle() then says why.
  bool propose(const TimeFunction& guess = nullptr, double width = 0);
  /// The step proposed, and per unknown its relative error, as far as known.
  const Piecewise& proposal() { return main_.x(); }
  std::vector<double> proposalErrors();
  double proposalResidual() const { return error_.residual; }

  /// Takes the step proposed, and returns the one before it, which is now final.
  std::optional<Step> accept();
  /// Makes the last step final.
  std::optional<Step> finish();

  double time() const { return time_; }
  const std::shared_ptr<const Space>& space() { return main_.space(); }
  Precision precision() const { return pace_.precision; }
  const std::string& obstacle() const { return obstacle_; }
  bool wasSingular() const { return singular_; }
  /// Per unknown, the largest relative error of the final steps.
  const std::vector<double>& errors() const { return errors_; }
  double residual() const { return std::sqrt(squares_); }
  /// Whether rounding errors, rather than the tolerance, set the length of most steps.
  bool isAtFloor() const { return 2 * stepsAtFloor_ > steps_; }

 private:
  /// The end of a step of about this length that leaves no sliver before the next breakpoint.
  double endFor(double width) const;
  Outcome attempt(double end, const TimeFunction& guess, const std::optional<Step>& source, int patience);
  bool proposeGiven(const TimeFunction& guess);
  void solveRicher();
  void compare(const std::optional<Step>& step, const std::optional<Step>& better);

  const Context& context_;
  Pace pace_;
  bool mayExtend_;
  std::vector<double> floors_;
  std::vector<double> stops_;  ///< breakpoints, given or found, and the end
  Track main_;
  Options plainOptions_;
  std::optional<Context> plain_;
  std::optional<Track> richer_;
  bool richerFailed_ = false;

  double time_;
  double width_;  ///< long steps round less, but from a mere guess a nonlinear one may find another branch
  double anchor_ = 0;
  double noise_ = 0;      ///< a floor of the residual that shorter steps have shown
  double lastLevel_ = 0;  ///< one over the length at which the last step would just have met the tolerance
  LocalError error_;
  std::string obstacle_ = "No step is accurate enough.";
  bool singular_ = false;
  std::vector<double> errors_;
  double squares_ = 0;
  long long steps_ = 0;
  long long stepsAtFloor_ = 0;
};

}  // namespace LSCM::Details
