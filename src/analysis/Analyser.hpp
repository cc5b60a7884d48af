#pragma once

#include <optional>

#include "analysis/Expansion.hpp"
#include "analysis/Reduction.hpp"
#include "base/Team.hpp"

namespace LSCM::Details {

/// Finds the Structure of a problem's linearisation at any time. Every rank of the team gets the same one,
/// and all calls are collective.
class Analyser {
 public:
  /// The problem has to outlive this object.
  Analyser(const ProblemData& problem, Team team);

  const ProblemData& problem() const { return problem_; }

  /// A nonlinear model is linearised along x, which is spread over the team, has about this error relative to
  /// its magnitudes plus the floors, and has to outlive the calls below.
  void follow(const Piecewise& x, double error, std::vector<double> floors);

  /// Nothing if the model is not finite near t.
  std::optional<Structure> at(double t);
  /// The same, but where the numbers leave room, with the ranks of `expected`.
  std::optional<Structure> at(double t, const Structure& expected);
  /// With the ranks of `expected` in any case.
  std::optional<Structure> forcedAt(double t, const Structure& expected);

  /// The combinations G x of the unknowns that an impulse at t leaves unchanged, as the rows of G. They are
  /// U^T E, where U spans the solutions of the adjoint equation with its coefficients frozen at t. There are
  /// none if that equation is not regular. The team has one rank.
  Matrix impulseInvariants(double t);

 private:
  std::optional<Structure> find(double t, double error, const std::vector<int>& ranks);

  const ProblemData& problem_;
  Team team_;
  Expansion expansion_;
  Path path_;
  int length_ = 5;  ///< of the series; an index of mu needs mu + 2
};

}  // namespace LSCM::Details
