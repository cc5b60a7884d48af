#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "solve/square/Between.hpp"
#include "solve/square/Departure.hpp"
#include "solve/square/Lookout.hpp"
#include "solve/square/Stages.hpp"
#include "solve/square/StepLength.hpp"

namespace LSCM::Details {

/// How a run takes its square steps.
struct SquareStepping {
  int width = 0;         ///< of the rows, which is one more than the degree
  double tolerance = 0;  ///< for the local errors
  double goal = 0;       ///< for those of the iteration, which add up
  double longestStep = infinity;
  double floorFactor = 1;
  bool keepsAll = true;  ///< or only the last step
};

/// Takes the steps of a small model by collocation at Radau nodes, with a reference of the next degree for
/// the global error. It has no fallbacks and no diagnoses: where the going is not plain, it gives up.
class SquareStepper {
 public:
  /// The context is of one rank.
  SquareStepper(const Context& context, const Departure& departure, const SquareStepping& stepping);
  SquareStepper(const SquareStepper&) = delete;
  SquareStepper& operator=(const SquareStepper&) = delete;
  ~SquareStepper() = default;

  /// Returns false if it gives up.
  bool step();

  double time() const { return mesh_.points.back(); }
  int steps() const { return steps_; }
  double bytes() const { return static_cast<double>(coefficients_.size() * sizeof(double)); }
  double error() const { return largest(errors_); }
  /// The part of it that the index makes of the rounding errors.
  double noise() const { return largestNoise_; }
  const Growth& growth() const { return lookout_.growth(); }
  /// The solution as far as it is kept, with its errors and its residual.
  Attempt attempt() const;

 private:
  double allowance() const;
  void findNoise();
  std::optional<double> trial(double end);
  void predict(double width);
  bool prepare(double end);
  void setWeights();
  double jumpOf(int unknown) const;
  double localError(double end);
  bool haveTermsRisen() const;
  bool followReference(double end);
  void compare();
  bool accept(double end);
  void takeFloors(double begin, double end, const double* coefficients);
  bool isLookDue(double width) const;

  std::vector<double> floors_;
  Context context_;
  const ProblemData& problem_;
  SquareStepping stepping_;
  int index_;
  std::size_t n_;  ///< the width of the rows
  std::shared_ptr<const Space> space_;
  Stages main_;
  Stages reference_;
  Frozen frozen_;
  StepSeries series_;
  StepSeries last_;
  StepSeries difference_;
  Between between_;
  Lookout lookout_;

  // Per unknown.
  std::vector<double> toleranceFloors_;
  std::vector<double> peaks_;
  std::vector<double> magnitudes_;
  std::vector<double> weights_;
  std::vector<double> errors_;
  std::vector<double> noise_;
  std::vector<double> graded_;  ///< the weights of the iteration
  std::vector<double> point_;   ///< x and then x'
  std::vector<double> rows_;

  int steps_ = 0;
  Mesh mesh_;
  std::vector<double> coefficients_;
  double squares_ = 0;  ///< of the residuals
  double relativeNoise_ = 0;
  double largestNoise_ = 0;
  double defect_ = 0;  ///< at the start of the step

  StepLength length_;
  Stages::Iteration iteration_;
  bool isStale_ = true;     ///< the derivatives have to be taken anew
  bool isFresh_ = false;    ///< they are of this trial
  double factoredFor_ = 0;  ///< the length that the factors are for
  bool referenceIsFactored_ = false;
  int unseen_ = 0;  ///< steps since the last look
  int nextFloors_ = 1;
  double drift_ = 0;                 ///< the reference's relative distance
  std::vector<double> lastWeights_;  ///< of the equations, in the last step
};

}  // namespace LSCM::Details
