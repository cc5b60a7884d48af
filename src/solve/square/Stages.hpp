#pragma once

#include <vector>

#include "linear/lanes/LaneLu.hpp"
#include "solve/square/Frozen.hpp"
#include "solve/square/RadauRule.hpp"

namespace LSCM::Details {

/// One solution by collocation at Radau nodes, on its present step. Lists of rows have one per unknown or
/// equation, as the rule lays them out.
class Stages {
 public:
  /// The problem has to outlive this object.
  Stages(const ProblemData& problem, const RadauRule& rule, std::vector<double> start);

  const RadauRule& rule() const { return rule_; }
  const std::vector<double>& start() const { return start_; }
  /// What the unknowns gain from the start to each place. The caller sets a prediction.
  double* gains() { return gains_.data(); }
  /// Of the last iteration, before its correction.
  const double* residual() const { return residual_.data(); }

  void place(double begin, double end);
  /// Returns false if a shifted matrix is singular.
  bool factor(const Frozen& frozen);

  struct Goal {
    double error;
    /// Corrections up to this size may be rounding errors that the index has amplified.
    double noise;
    int index;
    /// The rate of contraction, if a like iteration has shown it, and else 0.
    double rate;
  };
  struct Iteration {
    bool converged = false;
    int count = 0;
    double rate = 0;
  };
  /// Newton's method with the factors at hand. Corrections count with a weight per unknown.
  Iteration iterate(const Frozen& frozen, const std::vector<double>& weights, const Goal& goal);

  /// Per unknown, about the error that rounding leaves, which the index amplifies.
  void findNoise(const Frozen& frozen, std::vector<double>& sizes);

  /// The end becomes the start.
  void advance();

 private:
  bool evaluate();
  double correct(const std::vector<double>& weights);
  void solve(const double* rows);
  bool isAtFloor(const Frozen& frozen) const;
  bool stagnates(const Frozen& frozen) const;

  const ProblemData& problem_;
  const RadauRule& rule_;
  int m_;
  double width_ = 0;
  std::vector<LaneLu> factors_;
  std::vector<double> start_;
  std::vector<double> times_;
  std::vector<double> gains_;
  std::vector<double> x_;
  std::vector<double> dx_;
  std::vector<double> residual_;
  std::vector<double> earlier_;  ///< the residual before that
  std::vector<double> right_;
  std::vector<double> solved_;
  std::vector<double> signs_;  ///< random
};

}  // namespace LSCM::Details
