#pragma once

#include "support/Support.hpp"

namespace Support {

/// A seeded linear DAE of known index and freedom on [0, 1], with a known solution.
///
/// In canonical form it is u' + W u = f and N v' + v = g, with N nilpotent. The unknowns are x = S Q(t)^-1
/// (u, v), and the equations are multiplied by R P(t). P and Q are full and smooth, and R and S are diagonal.
class GeneratedDae {
 public:
  /// The entries of R and S lie within 10^-spread and 10^spread.
  GeneratedDae(unsigned seed, int index, double spread);

  int index() const { return index_; }
  int freedom() const { return freedom_; }
  /// With the first `count` of its natural conditions, which give the entries of u: all at the start, or if
  /// `twoPoint` at the two ends in turn.
  LSCM::Problem problem(int count, bool twoPoint) const;
  /// Adds a condition on a random combination of all unknowns at t, off by `offset` of their sizes.
  LSCM::Problem& addCondition(LSCM::Problem& problem, double t, double offset) const;
  LSCM::Solution::Exact exact() const;

 private:
  template <class Real>
  void solution(Real t, Real* x, Real* dx) const;
  /// E and F by rows, before the scales.
  template <class Real>
  void coefficients(Real t, std::vector<Real>& e, std::vector<Real>& f) const;
  void addCombination(LSCM::Problem& problem, double t, std::vector<double> factors, double offset,
                      const std::string& text) const;

  int index_;
  int freedom_;
  int m_;
  Matrix e0_, f0_, p0_, p1_, q0_, q1_, waves_;
  std::vector<double> rowScales_, scales_;
};

}  // namespace Support
