#pragma once

#include <optional>
#include <vector>

#include "discrete/Piecewise.hpp"
#include "solve/setup/Attempt.hpp"
#include "solve/setup/Context.hpp"

namespace LSCM::Details {

/// Holds a solution against what its solve has not enforced: the bounds and the surplus equations.
class Audit {
 public:
  /// The context's problem and options have to outlive this object.
  explicit Audit(const Context& context);

  static bool isNeeded(const ProblemData& problem) {
    return !problem.bounds.empty() || !problem.surplus.empty();
  }

  /// Takes this rank's intervals of x, in the order of time.
  void see(const Piecewise& x);
  void forget();
  /// Collective: the verdict, if one is missed before a time, by more than the tolerance and this relative
  /// error explain.
  std::optional<Verdict> verdict(double error, double until = infinity) const;
  void archive(Archive& archive);

 private:
  /// A relative miss at a time.
  struct Record {
    double t;
    double miss;
    void archive(Archive& archive) { archive(t, miss); }
  };

  void seeBounds(const Piecewise& x, int interval, const std::vector<double>& sizes);
  void seeEquations(const Piecewise& x, int interval, const std::vector<double>& sizes);
  void note(int item, double t, double miss);

  Context context_;
  std::vector<double> floors_;
  /// Per bound and then per equation, each miss that was twice as large as those before.
  std::vector<std::vector<Record>> records_;
};

}  // namespace LSCM::Details
