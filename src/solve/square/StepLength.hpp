#pragma once

#include <optional>

namespace LSCM::Details {

/// Chooses the lengths of square steps, by their errors and by how well their iterations contract.
class StepLength {
 public:
  StepLength(double first, int degree, int index)
      : next_(first), order_(index > 1 ? degree + 1 - index : degree), predicts_(index <= 1) {}

  double next() const { return next_; }

  /// `error` is in local tolerances. With `keeps`, factors that are at hand serve a step of the same length.
  void accept(double width, double error, double rate, bool keeps);
  /// There is no error if the iteration failed.
  void reject(double width, std::optional<double> error);
  /// Whether the steps close in on something that is not smooth, or fail too often.
  bool isHopeless() const;

 private:
  double next_;
  int order_;
  bool predicts_;  ///< above index 1, errors also rise because the steps get shorter
  double lastWidth_ = 0;
  double lastError_ = 0;
  double recent_ = 0;  ///< about the longest of the last few steps
  int steps_ = 0;
  int rejections_ = 0;
  int inRow_ = 0;
};

}  // namespace LSCM::Details
